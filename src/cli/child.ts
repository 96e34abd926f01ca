import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { constants } from 'node:os';
import { errnoOf, messageOf, RzError } from '../protocol/errors';

/** Runs a command on this terminal, outlives it, and resolves with the exit code that a shell would give. */
export async function runInForeground([program = '', ...args]: string[], env: NodeJS.ProcessEnv): Promise<number> {
  const child = spawn(program, args, { stdio: 'inherit', env });
  // A terminal sends Ctrl+C to the command itself, and some commands take a second one for "quit now".
  const relay = (signal: NodeJS.Signals) => void ((signal === 'SIGINT' && process.stdin.isTTY) || child.kill(signal));
  const relayed = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
  for (const signal of relayed) process.on(signal, relay);
  try {
    const [code, signal] = (await once(child, 'exit')) as [number | null, NodeJS.Signals];
    return code ?? 128 + constants.signals[signal];
  } catch (cause) {
    const why = errnoOf(cause) === 'ENOENT' ? 'it was not found' : messageOf(cause);
    throw new RzError('missing-program', `The program "${program}" could not be run: ${why}.`, { cause });
  } finally {
    for (const signal of relayed) process.off(signal, relay);
  }
}
