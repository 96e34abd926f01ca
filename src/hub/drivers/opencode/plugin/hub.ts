import { execFile } from 'node:child_process';
import { renameSync, writeFileSync } from 'node:fs';
import { connect } from 'node:net';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Report } from '../reports';
import type { HubRequest, Options } from './types';

const RETRY_MS = 500;

/** The plugin's two ways to the hub: files for what happens, and a socket for the hub's requests. */
export class Hub {
  private readonly unwritten: string[] = [];
  private written = 0;
  private isConnected = false;

  constructor(private readonly options: Options) {}

  report(report: Report): void {
    this.unwritten.push(JSON.stringify({ ...report, rz_at: Date.now() }));
    if (this.unwritten.length === 1) this.writeReports();
    // The hook script starts a hub that has crashed.
    if (report.type === 'ended' && !this.isConnected) void this.runHook(this.options.hookCommand);
  }

  /** Gives the text that the hub has left there for the model, if any. */
  runHook(command: string): Promise<string | undefined> {
    return new Promise((resolve) => {
      const { stdin } = execFile('/bin/sh', ['-c', command], (_, output) => resolve(contextIn(output)));
      stdin?.on('error', () => undefined).end('{}');
    });
  }

  async serve(handle: (request: HubRequest) => Promise<unknown>): Promise<never> {
    for (;;) {
      try {
        const { id, ...request } = JSON.parse(await this.post('next', {})) as HubRequest & { id?: string };
        if (id === undefined) continue;
        handle(request)
          .catch(() => null)
          .then((value) => this.post('result', { id, value: value ?? null }))
          .catch(() => undefined);
      } catch {
        this.isConnected = false;
        await sleep(RETRY_MS, undefined, { ref: false });
      }
    }
  }

  /** What cannot be written, as on a full disk, is kept in order and tried again. */
  private writeReports(): void {
    const { eventPrefix } = this.options;
    const draft = path.join(path.dirname(eventPrefix), `.opencode${process.pid}`);
    try {
      while (this.unwritten[0] !== undefined) {
        writeFileSync(draft, this.unwritten[0]);
        renameSync(draft, `${eventPrefix}p${process.pid}n${++this.written}`);
        this.unwritten.shift();
      }
    } catch {
      setTimeout(() => this.writeReports(), RETRY_MS).unref();
    }
  }

  // Written by hand, since Bun's HTTP client follows the person's proxy settings.
  private post(verb: string, body: object): Promise<string> {
    const json = JSON.stringify(body);
    const route = `${new URL(this.options.url).pathname}/${verb}`;
    return new Promise((resolve, reject) => {
      const chunks: Buffer[] = [];
      const socket = connect(this.options.socket, () => (this.isConnected = true));
      socket.unref();
      socket.on('data', (chunk: Buffer) => chunks.push(chunk));
      socket.on('error', reject);
      socket.on('close', () => resolve(String(Buffer.concat(chunks)).replace(/^.*?\r\n\r\n/s, '')));
      socket.write(`POST ${route} HTTP/1.0\r\ncontent-length: ${Buffer.byteLength(json)}\r\n\r\n${json}`);
    });
  }
}

function contextIn(output: string): string | undefined {
  try {
    return (JSON.parse(output) as { hookSpecificOutput: { additionalContext: string } }).hookSpecificOutput
      .additionalContext;
  } catch {
    return undefined;
  }
}
