import { DatabaseSync } from 'node:sqlite';

/** Node has no flock, but SQLite does: the system frees this lock however the hub ends. Undefined if another hub holds it. */
export function takeLock(file: string): { release(): void } | undefined {
  const lock = new DatabaseSync(file);
  try {
    // The wait lets one of two hubs that start together through, and outlasts a hub that is stopping.
    lock.exec('PRAGMA busy_timeout = 300; PRAGMA journal_mode = MEMORY; BEGIN EXCLUSIVE');
    return { release: () => lock.close() };
  } catch (error) {
    lock.close();
    if (error instanceof Error && error.message.includes('locked')) return undefined;
    throw error;
  }
}
