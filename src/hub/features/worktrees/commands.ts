// Runs git, and the commands that the person has configured.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { stripVTControlCharacters } from 'node:util';
import { Git, withoutRepositoryVariables } from '../../../git/git';
import { describeDuration } from '../../../common/durations';
import { detachedEnvironment } from '../../../common/environment';
import type { Environment } from '../../../common/paths';
import { killGroup } from '../../../zellij/process-group';
import type { CommandContext } from '../../base/command-context';

const KEPT_OUTPUT_LENGTH = 20_000;
// A daemon that has left the group may hold the pipe open.
const LAST_OUTPUT_MS = 1000;
// Descriptor 3 closes when the hub ends, however it ends.
const ENDS_WITH_HUB = '{ read -r _ <&3; kill -KILL 0; } >/dev/null 2>&1 & exec /bin/sh -c "$1" 3<&-';

export interface CheckoutPaths {
  /** The person's checkout. */
  root: string;
  path: string;
}

/** What the configured commands are told. */
export const contextAt = ({ root, path }: CheckoutPaths, context: CommandContext): CommandContext => ({
  ...context,
  env: { ...context.env, RZ_PROJECT: root, RZ_WORKTREE: path },
});

export interface Finished {
  /** Such as "exited with status 1". Undefined if it succeeded. */
  failure: string | undefined;
  /** The end of stdout and stderr, and of stdout alone. */
  output: string;
  stdout: string;
}

// Some agent CLIs give their MCP servers next to nothing.
const environmentFor = (env: Environment) =>
  withoutRepositoryVariables(detachedEnvironment({ ...process.env, ...env }));

export const gitIn = (folder: string, env: Environment = {}): Git => new Git(folder, environmentFor(env));

/** Whatever it leaves running ends with it. */
export async function runShell(
  command: string,
  cwd: string,
  seconds: number,
  { env, clock, signal, show }: CommandContext,
): Promise<Finished> {
  if (signal.aborted) return { failure: 'was cancelled', output: '', stdout: '' };
  show(`$ ${command}\n`);
  const child = spawn('/bin/sh', ['-c', ENDS_WITH_HUB, 'sh', command], {
    cwd,
    env: { ...environmentFor(env), PWD: cwd },
    stdio: ['ignore', 'pipe', 'pipe', 'pipe'],
    detached: true,
  });
  let [output, stdout] = ['', ''];
  let endedBecause: string | undefined;
  for (const stream of [child.stdout, child.stderr]) {
    stream?.setEncoding('utf8').on('data', (chunk: string) => {
      show(stripVTControlCharacters(chunk));
      output = (output + chunk).slice(-KEPT_OUTPUT_LENGTH);
      if (stream === child.stdout) stdout = (stdout + chunk).slice(-KEPT_OUTPUT_LENGTH);
    });
  }
  const end = (why: string) => {
    endedBecause = why;
    killGroup(child.pid);
  };
  const cancel = () => end('was cancelled');
  const cancelTimer = clock.after(seconds * 1000, () => end(`did not end within ${describeDuration(seconds)}`));
  const closed = new Promise((resolve) => child.on('close', resolve));
  signal.addEventListener('abort', cancel);
  try {
    const [code, killedBy] = (await once(child, 'exit')) as [number | null, string | null];
    killGroup(child.pid);
    // In real time, since it waits for output that is on its way.
    const cutOff = setTimeout(() => child.stdio.forEach((stream) => stream?.destroy()), LAST_OUTPUT_MS);
    await closed.finally(() => clearTimeout(cutOff));
    const failure =
      code === 0 ? undefined : (endedBecause ?? (killedBy ? `was ended by ${killedBy}` : `exited with status ${code}`));
    const plain = (text: string) => stripVTControlCharacters(text).trim();
    return { failure, output: plain(output), stdout: plain(stdout) };
  } finally {
    cancelTimer();
    signal.removeEventListener('abort', cancel);
  }
}
