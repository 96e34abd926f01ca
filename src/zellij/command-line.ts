import { setTimeout as sleep } from 'node:timers/promises';
import { execa } from 'execa';
import { RzError } from '../protocol/errors';
import { oneLine } from '../common/text';
import { compareVersions } from '../protocol/version';
import { OneAtATime } from './one-at-a-time';
import { parsePanes, type Pane, type PaneAddress } from './panes';
import { Shells, type Finished } from './shells';
import { listSessionSockets } from './sockets';

export const DEADLINE_MS = 10_000;
/** How long Zellij may go on acting for a client that has left. */
export const CLIENT_FREED_MS = 40;

const SERVER_SET_UP_MS = 250;
const CALLS_END_MS = 1000;
const RETRY_PAUSES_MS = [0, 10, 30, 100, 300, 600, 1000];

const anotherCallsAnswer = /^(?:\[\n {2}\{\n {4}"id": |CLIENT_ID ZELLIJ_PANE_ID|\d+\n$)/;

/** Said with exit code 0, before anything is done. It is also said of a live session, when calls collide. */
export const saysNoSession = (stderr: string): boolean => /Session '.*' not found|no active session/i.test(stderr);

/**
 * Runs the zellij program: always with a deadline, and never trusting its exit code alone.
 * Zellij hands a finished call's client number to the next caller before it has done with it. So a call can lose its
 * answer, get another call's, or knock out a terminal that is just attaching.
 */
export class CommandLine {
  readonly env: Record<string, string>;
  readonly shells: Shells;
  private readonly screenReads = new OneAtATime();
  private quietUntil = 0;
  private readonly underWay = new Set<Promise<unknown>>();
  private readonly pauses = new Set<Promise<unknown>>();

  constructor(
    readonly binary: string,
    private readonly version: string,
    readonly socketFolder: string,
    env: Record<string, string>,
  ) {
    this.env = { ...env, ZELLIJ_SOCKET_DIR: socketFolder };
    this.shells = new Shells(this.env);
  }

  isAtLeast(version: string): boolean {
    return compareVersions(this.version, version) >= 0;
  }

  actionCall(session: string, args: string[]): string[] {
    return [this.binary, `--session=${session}`, 'action', ...args];
  }

  /** For what is no action on a session. A server that it starts gets `env`. */
  run(
    attempt: string,
    args: string[],
    {
      cwd,
      env = this.env,
      deadlineMs = DEADLINE_MS,
    }: { cwd?: string; env?: Record<string, string>; deadlineMs?: number } = {},
  ): Promise<string> {
    const call = execa(this.binary, args, {
      cwd,
      env: { ...env, ZELLIJ_SOCKET_DIR: this.socketFolder },
      extendEnv: false,
      stdin: 'ignore',
      stripFinalNewline: false,
      timeout: deadlineMs,
      killSignal: 'SIGKILL',
      reject: false,
    });
    const finished = call.then(({ stdout = '', stderr = '', exitCode, timedOut, originalMessage = '' }) => ({
      ...{ stdout, exitCode, timedOut },
      stderr: stderr || originalMessage,
    }));
    return this.outputOf(attempt, finished, deadlineMs);
  }

  /** With `fromPane`, as if it were typed there. */
  async action(attempt: string, session: string, args: string[], fromPane?: number): Promise<string> {
    const script = `${fromPane === undefined ? '' : `export ZELLIJ_PANE_ID=${fromPane}; `}exec "$@"`;
    for (let tries = 0; ; tries++) {
      await this.quiet();
      try {
        return await this.outputOf(attempt, this.shells.run(script, this.actionCall(session, args), DEADLINE_MS));
      } catch (error) {
        const pause = RETRY_PAUSES_MS[tries];
        if (
          !(error instanceof RzError && error.code === 'unknown-session') ||
          pause === undefined ||
          !this.hasSocket(session)
        )
          throw error;
        await sleep(pause);
      }
    }
  }

  hasSocket(session: string): boolean {
    return this.instanceOf(session) !== undefined;
  }

  instanceOf(session: string): string | undefined {
    return listSessionSockets(this.socketFolder).find(({ name }) => name === session)?.instance;
  }

  panes(session: string): Promise<Pane[]> {
    return this.query('list the panes', session, ['list-panes', '--json'], parsePanes);
  }

  /** Lets the calls under way end, and starts none until `work`, which must make none, is done. */
  async withoutCalls<T>(work: () => Promise<T>): Promise<T> {
    const result = Promise.race([Promise.allSettled(this.underWay), sleep(CALLS_END_MS, undefined, { ref: false })])
      .then(() => sleep(CLIENT_FREED_MS))
      .then(work);
    const pause = Promise.allSettled([result]);
    this.pauses.add(pause);
    return result.finally(() => this.pauses.delete(pause));
  }

  /** Holds calls back while a terminal attaches. */
  keepQuiet(ms: number): void {
    this.quietUntil = Math.max(this.quietUntil, Date.now() + ms);
  }

  /** Resolves when a call would disturb nothing that we know of. */
  async quiet(): Promise<void> {
    // Every call, to any session, probes all sockets, and a server that is probed before it has set itself up dies.
    const setUpAt = listSessionSockets(this.socketFolder).map(({ startedAt }) => startedAt + SERVER_SET_UP_MS);
    const until = Math.max(this.quietUntil, ...setUpAt.filter((at) => at <= Date.now() + SERVER_SET_UP_MS));
    if (until > Date.now()) await sleep(until - Date.now());
    while (this.pauses.size > 0) await Promise.all(this.pauses);
  }

  /** One at a time in a session, so that one pane's screen is never taken for another's. A blank one still has a newline. */
  dumpScreen({ session, pane }: PaneAddress, flag: '--ansi' | '--full'): Promise<string> {
    const args = ['dump-screen', flag, `--pane-id=${pane}`];
    return this.screenReads.run(session, () =>
      this.query('read a screen', session, args, (screen) =>
        screen === '' || anotherCallsAnswer.test(screen) ? undefined : screen,
      ),
    );
  }

  /** A query now and then succeeds with no output, which means "ask again". `read` returns undefined for that. */
  async query<T>(
    attempt: string,
    session: string,
    args: string[],
    read: (output: string) => T | undefined,
  ): Promise<T> {
    let failure: unknown = new RzError('zellij-failed', `Zellij could not ${attempt}: it kept giving an empty answer.`);
    for (const pause of RETRY_PAUSES_MS) {
      if (pause > 0) await sleep(pause);
      try {
        const answer = read(await this.action(attempt, session, args));
        if (answer !== undefined) return answer;
      } catch (error) {
        if (!(error instanceof RzError) || error.code !== 'zellij-failed') throw error;
        failure = error;
      }
    }
    throw failure;
  }

  private async outputOf(attempt: string, call: Promise<Finished>, deadlineMs = DEADLINE_MS): Promise<string> {
    this.underWay.add(call);
    const { stdout, stderr, exitCode, timedOut } = await call.finally(() => this.underWay.delete(call));
    if (saysNoSession(stderr))
      throw new RzError(
        'unknown-session',
        `Zellij could not ${attempt}, because the session has ended or has a new name.`,
      );
    if (exitCode === 0) return stdout;
    const why = timedOut
      ? `it did not answer in ${deadlineMs / 1000} seconds`
      : oneLine(
          stderr || stdout || (exitCode === undefined ? 'it was killed' : `it exited with status ${exitCode}`),
          300,
        );
    throw new RzError(timedOut ? 'timeout' : 'zellij-failed', `Zellij could not ${attempt}: ${why}`, {
      cause: stderr,
    });
  }
}
