import type { HubClient } from '../client/hub-client';
import { messageOf, RzError } from '../protocol/errors';
import { newId } from '../protocol/names';
import { runInForeground } from './child';
import { note } from './output';

/** Resolves with the command's exit code. If this process dies, the end of its connection frees the lock. */
export async function runLocked(hub: HubClient, name: string, command: string[], timeout?: number): Promise<number> {
  const outerLocks = process.env.RZ_LOCKS?.split('\n') ?? [];
  const lock = { name, token: newId(), pid: process.pid, command: command.join(' ') };
  const acquire = (seconds: number | undefined) => hub.call('lock.acquire', { ...lock, timeout_seconds: seconds });
  await acquire(0).catch((error: unknown) => {
    if (!(error instanceof RzError && error.code === 'timeout') || timeout === 0) throw error;
    if (outerLocks.includes(name))
      throw new RzError('refused', `This runs inside "rz lock ${name}", so it would wait for itself.`);
    if (process.stderr.isTTY) note(`Waiting for the lock "${name}".`);
    return acquire(timeout);
  });

  let isRunning = true;
  const keepThroughRestarts = async () => {
    while (isRunning) {
      await (
        await hub.connect()
      ).closed;
      if (isRunning) await acquire(0);
    }
  };
  keepThroughRestarts().catch(
    (error: unknown) => isRunning && note(`The lock was lost with the hub. ${messageOf(error)}`),
  );
  try {
    return await runInForeground(command, { ...callersEnvironment(), RZ_LOCKS: [...outerLocks, name].join('\n') });
  } finally {
    isRunning = false;
    await hub.call('lock.release', lock).catch(() => undefined);
  }
}

// The launcher sets this for rz alone. It would turn an editor that the command starts into Node.
function callersEnvironment(): NodeJS.ProcessEnv {
  const { ELECTRON_RUN_AS_NODE: _, ...env } = process.env;
  return env;
}
