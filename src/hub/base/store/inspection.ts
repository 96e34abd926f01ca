import { existsSync, renameSync } from 'node:fs';
import { DatabaseSync } from 'node:sqlite';
import { messageOf, RzError } from '../../../protocol/errors';
import { migrations } from './migrations';

const [SQLITE_CORRUPT, SQLITE_NOTADB] = [11, 26];

export const isDamage = (error: unknown): boolean =>
  error instanceof Error &&
  'errcode' in error &&
  [SQLITE_CORRUPT, SQLITE_NOTADB].includes(Number(error.errcode) & 0xff);

/** Before a store is opened for writing: refuses a newer one, and moves a damaged one away. Gives what to tell the person. */
export function inspectStore(file: string): string | undefined {
  const damage = existsSync(file) ? damageIn(file) : undefined;
  if (damage === undefined) return undefined;
  const aside = `${file}.damaged-${new Date().toISOString().replace(/[:.]/g, '-')}`;
  // Its journal goes first, or a crash in between would leave that to be applied to the new store.
  for (const suffix of ['-wal', '-shm', '']) if (existsSync(file + suffix)) renameSync(file + suffix, aside + suffix);
  return `The message store was damaged (${damage}). It is kept as ${aside}, and an empty one has taken its place.`;
}

function damageIn(file: string): string | undefined {
  let sqlite: DatabaseSync | undefined;
  try {
    sqlite = new DatabaseSync(file, { readOnly: true });
    sqlite.exec('PRAGMA busy_timeout = 2000');
    if (Number(sqlite.prepare('PRAGMA user_version').get()?.user_version) > migrations.length)
      throw new RzError(
        'store-failed',
        `${file} was written by a newer Zellij Agents, and is left untouched: update this one.`,
      );
    return sqlite.prepare('PRAGMA quick_check(1)').get()?.quick_check === 'ok' ? undefined : 'it fails its own check';
  } catch (cause) {
    if (isDamage(cause)) return messageOf(cause);
    if (cause instanceof RzError) throw cause;
    throw new RzError('store-failed', `The message store ${file} could not be read: ${messageOf(cause)}.`, { cause });
  } finally {
    sqlite?.close();
  }
}
