// A removed worktree: its commits and index stay behind a ref, and its other files in a private folder, away from any push.
import { chmod, copyFile, mkdir, open, readFile, rm, symlink, writeFile } from 'node:fs/promises';
import path from 'node:path';
import type { Git } from '../git';
import { identityFor, isCheckedOut, type LineOfWork } from '../work';
import { addWorktree, HEADS } from '../worktrees';
import { fileAt, Surveyor, type Entry } from './survey';

export interface Shelf {
  folder: string;
  ref: string;
}

export interface SavedWork {
  /** Of our branch. Undefined if that had been deleted. */
  tip?: string;
  /** Undefined if the folder had been deleted. */
  checkout?: { head: string; isOnBranch: boolean; index: string; entries: Entry[] };
}

export type OwnFile = Extract<Entry, { type: 'file' }>;

/** Whether git cannot give it back. */
export const isOwnFile = (entry: Entry): entry is OwnFile => entry.type === 'file' && entry.blob === undefined;

const manifestOn = ({ folder }: Shelf) => path.join(folder, 'manifest.json');
const copyOn = ({ folder }: Shelf, index: number) => path.join(folder, String(index));

export async function saveWork(git: Git, line: LineOfWork, entries: Entry[], shelf: Shelf): Promise<SavedWork> {
  const saved: SavedWork = { tip: await git.commitOf(HEADS + line.branch) };
  await mkdir(shelf.folder, { recursive: true });
  if (isCheckedOut(line.path)) {
    const inside = git.at(line.path);
    saved.checkout = {
      head: await inside.text(['rev-parse', 'HEAD']),
      isOnBranch: (await inside.ask(['symbolic-ref', '--quiet', 'HEAD'])) === HEADS + line.branch,
      index: await inside.text(['write-tree']),
      entries,
    };
    for (const [index, entry] of entries.entries()) {
      if (!isOwnFile(entry)) continue;
      await copyFile(fileAt(line.path, entry.path), copyOn(shelf, index));
      await flush(copyOn(shelf, index));
    }
  }
  const anchor = await anchorFor(git, saved);
  if (anchor !== undefined) await git.text(['update-ref', shelf.ref, anchor]);
  await writeFile(manifestOn(shelf), JSON.stringify(saved), { flush: true });
  return saved;
}

export const readSavedWork = async (shelf: Shelf): Promise<SavedWork> =>
  JSON.parse(await readFile(manifestOn(shelf), 'utf8')) as SavedWork;

/** The branch must be free, or at its saved tip. */
export async function restoreWork(
  git: Git,
  line: LineOfWork,
  { tip, checkout }: SavedWork,
  shelf: Shelf,
): Promise<void> {
  const head = checkout?.head ?? tip ?? line.base.commit;
  if ((await git.commitOf(HEADS + line.branch)) === undefined)
    await git.text(['branch', '--no-track', line.branch, tip ?? head]);
  if (checkout?.isOnBranch === false) await addWorktree(git, line.path, head);
  else await git.text(['worktree', 'add', '--quiet', line.path, line.branch]);
  if (!checkout) return;
  const inside = git.at(line.path);
  await rewrite(inside, checkout.entries, shelf);
  await inside.text(['read-tree', checkout.index]);
  await inside.ask(['update-index', '-q', '--refresh']);
}

export async function clearShelf(git: Git, shelf: Shelf): Promise<void> {
  if (isCheckedOut(git.cwd)) await git.text(['update-ref', '-d', shelf.ref]);
  await rm(shelf.folder, { recursive: true, force: true });
}

/** Turns a fresh checkout into the one that was saved. */
async function rewrite(git: Git, entries: Entry[], shelf: Shelf): Promise<void> {
  const wanted = new Map(entries.map((entry) => [entry.path, entry]));
  const kept = new Set<string>();
  for (const fresh of (await new Surveyor(git, []).survey()).entries) {
    const entry = wanted.get(fresh.path);
    const isSameFile = fresh.type === 'file' && entry?.type === 'file' && entry.blob && entry.blob === fresh.blob;
    if (isSameFile || (fresh.type === 'folder' && entry?.type === 'folder')) kept.add(fresh.path);
    else await rm(fileAt(git.cwd, fresh.path), { recursive: true, force: true });
  }
  for (const [index, entry] of entries.entries()) {
    const file = fileAt(git.cwd, entry.path);
    if (kept.has(entry.path)) continue;
    if (entry.type === 'folder') await mkdir(file);
    else if (entry.type === 'link') await symlink(Buffer.from(entry.target, 'latin1'), file);
    else if (entry.blob) await writeFile(file, await git.bytes(['cat-file', 'blob', entry.blob]));
    else await copyFile(copyOn(shelf, index), file);
  }
  // Last, and from the inside out, since a folder may be read-only.
  for (const entry of entries.toReversed())
    if (entry.type !== 'link') await chmod(fileAt(git.cwd, entry.path), entry.mode);
}

/** One commit from which all that is needed can be reached, so that git collects none of it. */
async function anchorFor(git: Git, { tip, checkout }: SavedWork): Promise<string | undefined> {
  if (!checkout) return tip;
  const { head, index } = checkout;
  const parents = [...new Set([head, tip ?? head])];
  if (parents.length === 1 && index === (await git.text(['rev-parse', `${head}^{tree}`]))) return head;
  const command = [
    'commit-tree',
    '--no-gpg-sign',
    '-m',
    'Saved by rz remove',
    ...parents.flatMap((id) => ['-p', id]),
    index,
  ];
  return git.text(command, { env: await identityFor(git) });
}

async function flush(file: string): Promise<void> {
  const handle = await open(file, 'r');
  await handle.sync().finally(() => handle.close());
}
