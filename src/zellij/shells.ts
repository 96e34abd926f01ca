import { randomUUID } from 'node:crypto';
import type { Readable } from 'node:stream';
import { execa } from 'execa';
import { RzError } from '../protocol/errors';
import { shellQuote } from '../common/text';
import { killGroup } from './process-group';

const KEPT_MS = 20_000;

export interface Finished {
  stdout: string;
  stderr: string;
  /** Undefined if it was killed. */
  exitCode?: number;
  timedOut: boolean;
}

/**
 * Runs scripts in shells that are kept for the next one. Node copies its whole memory map for each process that it
 * starts, and does nothing else meanwhile, which costs as much as the call to Zellij itself.
 */
export class Shells {
  private readonly resting = new Map<Shell, NodeJS.Timeout>();

  constructor(private readonly env: Record<string, string>) {}

  /** The script finds the words in "$@". One that has begun is finished even if the hub is killed. */
  async run(script: string, words: string[], deadlineMs: number): Promise<Finished> {
    if (words.some((word) => word.includes('\0')))
      throw new RzError('usage', 'Zellij cannot be given a text with a NUL character in it.');
    const shell = this.wake() ?? new Shell(this.env);
    // The brackets make a syntax error of a script that is cut short.
    const finished = await shell.run(`(set -- ${words.map(shellQuote).join(' ')}\n${script}\n) </dev/null`, deadlineMs);
    const dismiss = () => this.resting.delete(shell) && shell.end();
    if (!shell.hasEnded) this.resting.set(shell, setTimeout(dismiss, KEPT_MS).unref());
    return finished;
  }

  /** The one that was used last, so that those of a busy moment are let go. */
  private wake(): Shell | undefined {
    const last = [...this.resting].findLast(([shell]) => !shell.hasEnded);
    if (!last) return undefined;
    clearTimeout(last[1]);
    this.resting.delete(last[0]);
    return last[0];
  }
}

/** It leaves at the end of its input, so also with the hub. */
class Shell {
  hasEnded = false;
  private readonly process;

  constructor(env: Record<string, string>) {
    this.process = execa('/bin/sh', { env, extendEnv: false, buffer: false, detached: true, reject: false });
    void this.process.then(() => (this.hasEnded = true));
  }

  async run(command: string, deadlineMs: number): Promise<Finished> {
    const { stdin, stdout, stderr, pid } = this.process;
    // New each time, since a screen can show anything.
    const mark = randomUUID();
    let timedOut = false;
    const deadline = setTimeout(() => {
      timedOut = this.hasEnded = true;
      killGroup(pid);
    }, deadlineMs);
    stdin.write(`${command}; echo "${mark} $?"; echo "${mark} 0" >&2\n`);
    const [out, errors] = await Promise.all([readUpTo(mark, stdout), readUpTo(mark, stderr)]);
    clearTimeout(deadline);
    this.hasEnded ||= out.status === undefined;
    return { stdout: out.text, stderr: errors.text, exitCode: out.status, timedOut };
  }

  end(): void {
    this.process.stdin.end();
  }
}

/** With no status if the stream ends first. */
function readUpTo(mark: string, stream: Readable): Promise<{ text: string; status?: number }> {
  return new Promise((resolve) => {
    const chunks: Buffer[] = [];
    let tail = '';
    const finish = (ending = '', status?: number) => {
      stream.off('data', take).off('close', onClose);
      const all = Buffer.concat(chunks);
      resolve({ text: all.toString('utf8', 0, all.length - ending.length), status });
    };
    const take = (chunk: Buffer) => {
      chunks.push(chunk);
      tail = (tail + chunk.subarray(-64).toString('latin1')).slice(-64);
      const [ending, found, status] = /(.{36}) (\d+)\n$/.exec(tail) ?? [];
      if (found === mark) finish(ending, Number(status));
    };
    const onClose = () => finish();
    stream.on('data', take).on('close', onClose);
    if (stream.closed) finish();
  });
}
