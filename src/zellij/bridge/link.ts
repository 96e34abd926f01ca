import { spawn, type ChildProcess } from 'node:child_process';
import { EventEmitter } from 'node:events';
import { PassThrough } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { RzError } from '../../protocol/errors';
import { newId } from '../../protocol/names';
import { CLIENT_FREED_MS, type CommandLine } from '../command-line';
import { killGroup } from '../process-group';

/** The name of the pipes that manage the plugin. They go to every plugin, so they cannot launch one. */
export const MANAGEMENT_PIPE = 'zellij-agents';

const REPLY_WITHIN_MS = 3000;
// Zellij writes a line to its log for every pipe message.
const HEARTBEAT_MS = 15_000;

// A `zellij pipe` whose server has died spins for ever. The shell ends it a moment after the hub has gone, however it went.
const ENDS_WITH_HUB = 'exec 4<&0; "$@" <&4 3<&- & exec <&- 4<&- >&-; read -r _ <&3; sleep 1; kill $!';

/** Another program's `zellij pipe`, which waits for its answer. */
export interface PipeCall {
  name: string;
  payload: string;
  args: Record<string, string>;
  answer(text: string): void;
}

/** The two open pipes to one session's plugin: one takes our requests, and one brings replies and calls. */
export class Link extends EventEmitter<{ call: [PipeCall]; closed: [why: string] }> {
  /** Of the pipe that takes our requests. The plugin shows that it can work by taking a ticket of this name. */
  readonly name = `${MANAGEMENT_PIPE}-${newId()}`;
  private readonly waiting = new Map<string, { resolve: (words: string[]) => void; reject: (error: Error) => void }>();
  private readonly pipes: ChildProcess[] = [];
  private requests: ChildProcess | undefined;
  /** A call can come, and be answered, before the pipe for requests is open. */
  private readonly unsent = new PassThrough();
  private heartbeat: NodeJS.Timeout | undefined;
  private lastRequest = 0;
  private closedBecause: string | undefined;

  constructor(
    private readonly cli: CommandLine,
    private readonly session: string,
  ) {
    super();
  }

  /** `plugin` is the arguments that name the plugin, so that no other sees what we type. */
  async open(instance: string, plugin: string[]): Promise<void> {
    await this.cli.quiet();
    this.startPipe([`--name=${MANAGEMENT_PIPE}`, '--', `listen ${instance} ${this.name}`], 'ignore');
    await this.expect('ready');
    await this.cli.quiet();
    this.requests = this.startPipe([`--name=${this.name}`, ...plugin], 'pipe');
    if (this.requests.stdin) this.unsent.pipe(this.requests.stdin);
    await this.request('ping');
    // A pipe can inherit the client number of its own probe, and be hung up on when Zellij clears that away.
    await sleep(CLIENT_FREED_MS);
    await this.request('ping');
    this.heartbeat = setInterval(() => void this.request('ping').catch(() => {}), HEARTBEAT_MS).unref();
  }

  /** A request that gets no reply in time closes the link. */
  request(...words: (string | number)[]): Promise<string[]> {
    const id = String(++this.lastRequest);
    const reply = this.expect(id);
    const line = [id, ...words].map((word) => String(word).replace(/[\0- %]/g, encodeURIComponent)).join(' ');
    if (this.closedBecause === undefined) this.unsent.write(`${line}\n`);
    return reply;
  }

  close(why: string): void {
    if (this.closedBecause !== undefined) return;
    this.closedBecause = why;
    clearInterval(this.heartbeat);
    // The end of its requests tells the plugin that the hub has gone.
    this.unsent.end();
    for (const pipe of this.pipes) {
      pipe.stdio[3]?.destroy();
      if (pipe !== this.requests) killGroup(pipe.pid);
    }
    for (const { reject } of this.waiting.values()) reject(broken(why));
    this.emit('closed', why);
  }

  private async expect(id: string): Promise<string[]> {
    if (this.closedBecause !== undefined) throw broken(this.closedBecause);
    const deadline = setTimeout(() => this.close('the plugin did not answer in time'), REPLY_WITHIN_MS);
    try {
      return await new Promise((resolve, reject) => this.waiting.set(id, { resolve, reject }));
    } finally {
      clearTimeout(deadline);
      this.waiting.delete(id);
    }
  }

  private startPipe(args: string[], stdin: 'ignore' | 'pipe'): ChildProcess {
    if (this.closedBecause !== undefined) throw broken(this.closedBecause);
    const call = this.cli.actionCall(this.session, ['pipe', ...args]);
    const pipe = spawn('/bin/sh', ['-c', ENDS_WITH_HUB, 'sh', ...call], {
      env: this.cli.env,
      stdio: [stdin, 'pipe', 'ignore', 'pipe'],
      detached: true,
    });
    const onEnd = () => this.close('its pipe ended');
    for (const emitter of [pipe, ...pipe.stdio]) emitter?.on('error', onEnd);
    // Not readline, which also ends a line at U+2028.
    let unfinished = '';
    pipe.stdout
      ?.setEncoding('utf8')
      .on('close', onEnd)
      .on('data', (chunk: string) => {
        const lines = (unfinished + chunk).split('\n');
        unfinished = lines.pop() ?? '';
        for (const line of lines) this.read(line);
      });
    this.pipes.push(pipe);
    return pipe;
  }

  private read(line: string): void {
    const decode = (word: string) => word.replace(/%[0-2][\da-f]/g, decodeURIComponent);
    const [kind, id = kind ?? '', ...words] = line.split(' ').map(decode);
    // When calls collide, Zellij can print another call's answer here.
    if (kind !== 'ready' && kind !== 'reply' && kind !== 'call') return;
    if (kind !== 'call') return this.waiting.get(id)?.resolve(words);
    const [name = '', payload = '', ...pairs] = words;
    const args = pairs.flatMap((key, index) => (index % 2 === 0 ? [[key, pairs[index + 1] ?? ''] as const] : []));
    const answer = (text: string) => void this.request('answer', id, text).catch(() => {});
    this.emit('call', { name, payload, args: Object.fromEntries(args), answer });
  }
}

const broken = (why: string) => new RzError('zellij-failed', `The pipe to the bridge is closed, because ${why}.`);
