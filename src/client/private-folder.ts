import { chmod, mkdir, stat } from 'node:fs/promises';
import { messageOf, RzError } from '../protocol/errors';

/** Makes a folder that only this user can enter, and refuses one that someone else has put there. */
export async function makePrivateFolder(folder: string): Promise<void> {
  const stats = await mkdir(folder, { recursive: true, mode: 0o700 })
    .then(() => stat(folder))
    .catch((cause: unknown) => {
      throw new RzError(
        'hub-unreachable',
        `The folder ${folder} could not be made (${messageOf(cause)}): set RZ_HOME to another.`,
        { cause },
      );
    });
  if (stats.uid !== process.getuid?.()) {
    throw new RzError(
      'hub-unreachable',
      `The folder ${folder} belongs to another user: remove it, or set RZ_HOME to a folder of your own.`,
    );
  }
  if ((stats.mode & 0o077) !== 0) await chmod(folder, 0o700);
}
