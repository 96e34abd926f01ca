// Lists a worktree from the disk and not from git's status, which trusts timestamps, flags and filters.
import { createHash } from 'node:crypto';
import { createReadStream, type Stats } from 'node:fs';
import { lstat, readdir, readlink } from 'node:fs/promises';
import type { Git } from '../git';

/** Paths hold one character for each byte, since a file's name need not be UTF-8. */
export type Entry = { path: string } & (
  | { type: 'folder'; mode: number }
  | { type: 'link'; target: string }
  /** With `blob`, git has these very bytes. */
  | { type: 'file'; mode: number; bytes: number; blob?: string }
);

export interface Survey {
  /** A folder comes before what is in it. */
  entries: Entry[];
  /** The folders of the submodules that are checked out. They are not looked into. */
  submodules: string[];
}

export const fileAt = (folder: string, path: string): Buffer =>
  Buffer.concat([Buffer.from(`${folder}/`), Buffer.from(path, 'latin1')]);

export const readable = (path: string): string => Buffer.from(path, 'latin1').toString();

/** Can look more than once, and then reads only the files that have changed. */
export class Surveyor {
  private readonly hashes = new Map<string, string>();

  constructor(
    private readonly git: Git,
    /** Names of folders that are left out, where git ignores them. */
    private readonly rebuildable: string[],
  ) {}

  async survey(): Promise<Survey> {
    const tracked = await trackedFiles(this.git);
    const survey: Survey = { entries: [], submodules: [] };
    const visit = async (folder: string): Promise<void> => {
      const names = (await readdir(fileAt(this.git.cwd, folder), 'latin1')).sort();
      if (tracked.get(folder.slice(0, -1))?.isSubmodule && names.includes('.git'))
        return void survey.submodules.push(readable(folder));
      for (const name of names.filter((other) => folder + other !== '.git')) {
        const path = folder + name;
        const [file, known] = [fileAt(this.git.cwd, path), tracked.get(path)];
        const stats = await lstat(file);
        const mode = stats.mode & 0o7777;
        if (stats.isSymbolicLink()) survey.entries.push({ path, type: 'link', target: await readlink(file, 'latin1') });
        else if (stats.isFile()) {
          const isSame = known?.bytes === stats.size && known.id === (await this.hash(file, stats, known.id));
          survey.entries.push({ path, type: 'file', mode, bytes: stats.size, blob: isSame ? known.id : undefined });
        } else if (stats.isDirectory() && !(this.rebuildable.includes(name) && (await this.isIgnored(path)))) {
          survey.entries.push({ path, type: 'folder', mode });
          await visit(`${path}/`);
        }
      }
    };
    await visit('');
    return survey;
  }

  /** git says no of a folder that holds a tracked file. */
  private async isIgnored(folder: string): Promise<boolean> {
    const input = Buffer.from(`./${folder}\0`, 'latin1');
    return (await this.git.ask(['check-ignore', '-z', '--stdin'], { input })) !== undefined;
  }

  private async hash(file: Buffer, { ino, size, ctimeMs }: Stats, like: string): Promise<string> {
    const key = `${ino} ${size} ${ctimeMs}`;
    const known = this.hashes.get(key);
    if (known !== undefined) return known;
    const hash = createHash(like.length === 64 ? 'sha256' : 'sha1').update(`blob ${size}\0`);
    for await (const chunk of createReadStream(file)) hash.update(chunk as Buffer);
    const id = hash.digest('hex');
    // A file that is still being written can change again within one tick of the clock.
    if (Date.now() - ctimeMs > 2000) this.hashes.set(key, id);
    return id;
  }
}

export async function trackedFiles(
  git: Git,
): Promise<Map<string, { id: string; bytes: number; isSubmodule: boolean }>> {
  const listing = (await git.bytes(['ls-tree', '-r', '-l', '-z', 'HEAD'])).toString('latin1');
  return new Map(
    [...listing.matchAll(/\d+ (\w+) (\w+) +(\S+)\t([^\0]+)\0/g)].map(([, type, id = '', bytes, path = '']) => [
      path,
      { id, bytes: Number(bytes), isSubmodule: type === 'commit' },
    ]),
  );
}
