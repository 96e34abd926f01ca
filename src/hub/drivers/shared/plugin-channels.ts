import { once } from 'node:events';
import { chmodSync, rmSync } from 'node:fs';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import { json } from 'node:stream/consumers';
import * as z from 'zod';
import { newId } from '../../../protocol/names';
import type { Clock } from '../../base/clock';

// A plugin's own time-out must be longer.
const POLL_MS = 240_000;
const NEXT_POLL_WITHIN_MS = 2000;
const RESULT_WITHIN_MS = 10_000;

const result = z.object({ id: z.string(), value: z.unknown() });

/** `not-sent` means for certain that the plugin never had it. */
export type PluginResult = { value: unknown } | 'not-sent' | 'no-answer';

/** Requests to our plugin inside one agent's CLI. Its events take another way, the folder of hook events. */
export class PluginChannel {
  private poll: ServerResponse | undefined;
  private answeredAt = -Infinity;
  private readonly waiting = new Set<() => void>();
  private readonly results = new Map<string, (value: unknown) => void>();

  constructor(private readonly clock: Clock) {}

  get isConnected(): boolean {
    return this.poll !== undefined || this.clock.now() - this.answeredAt < NEXT_POLL_WITHIN_MS;
  }

  async request(type: string, fields: object = {}, withinMs = RESULT_WITHIN_MS): Promise<PluginResult> {
    while (!this.poll && this.isConnected) await this.nextPoll();
    if (!this.poll) return 'not-sent';
    const id = newId();
    return new Promise<PluginResult>((resolve) => {
      const cancel = this.clock.after(withinMs, () => resolve('no-answer'));
      this.results.set(id, (value) => {
        cancel();
        resolve({ value });
      });
      this.respond({ ...fields, id, type });
    }).finally(() => this.results.delete(id));
  }

  takePoll(response: ServerResponse): void {
    this.respond({});
    this.poll = response;
    const cancel = this.clock.after(POLL_MS, () => this.poll === response && this.respond({}));
    response.on('close', () => {
      cancel();
      if (this.poll === response) this.poll = undefined;
    });
    for (const wake of [...this.waiting]) wake();
  }

  takeResult({ id, value }: z.infer<typeof result>): void {
    this.results.get(id)?.(value);
  }

  private nextPoll(): Promise<void> {
    return new Promise((resolve) => {
      const wake = () => {
        cancel();
        this.waiting.delete(wake);
        resolve();
      };
      const cancel = this.clock.after(NEXT_POLL_WITHIN_MS, wake);
      this.waiting.add(wake);
    });
  }

  private respond(body: object): void {
    if (!this.poll) return;
    this.poll.writeHead(200, { 'content-type': 'application/json' }).end(JSON.stringify(body));
    this.poll = undefined;
    this.answeredAt = this.clock.now();
  }
}

/**
 * HTTP on a private socket, since that is all that some plugins can speak. `POST /AGENT/next` is answered with a
 * request `{id, type, ...}`, or after a while with `{}`. `POST /AGENT/result` takes `{id, value}`.
 */
export class PluginChannels {
  private readonly channels = new Map<string, PluginChannel>();
  private readonly server = createServer((request, response) => {
    this.serve(request, response).catch(() => response.writeHead(400).end());
  });

  constructor(
    private readonly clock: Clock,
    private readonly socket: string,
  ) {}

  of(agentId: string): PluginChannel {
    const channel = this.channels.get(agentId) ?? new PluginChannel(this.clock);
    this.channels.set(agentId, channel);
    return channel;
  }

  forget(agentId: string): void {
    this.channels.delete(agentId);
  }

  async start(): Promise<void> {
    rmSync(this.socket, { force: true });
    await once(this.server.listen(this.socket), 'listening');
    chmodSync(this.socket, 0o600);
  }

  stop(): void {
    this.server.close();
    this.server.closeAllConnections();
  }

  private async serve(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const [, agentId = '', verb] = /^\/(\w+)\/(next|result)$/.exec(request.url ?? '') ?? [];
    if (verb === undefined) return void response.writeHead(404).end();
    if (verb === 'next') return this.of(agentId).takePoll(response);
    this.of(agentId).takeResult(result.parse(await json(request)));
    response.end();
  }
}
