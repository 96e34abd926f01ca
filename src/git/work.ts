// What has been done on a branch and in its worktree, since its base.
import { createHash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { cp, lstat, mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { RzError } from '../protocol/errors';
import type { ChangedFile } from '../protocol/worktrees';
import { PLAIN_DIFF } from './diff';
import type { Git, GitOptions } from './git';
import { HEADS, type Base } from './worktrees';

const MAX_STAMPED_FILES = 500;

export interface LineOfWork {
  path: string;
  branch: string;
  base: Base;
  /** The last of its commits that we merged. After a squash, git cannot tell. */
  merged?: string;
}

export interface Position {
  /** False if its folder has been deleted, and only the branch is left. */
  isCheckedOut: boolean;
  head: string;
  /** The newest commit that it shares with its base. */
  fork: string;
  uncommitted: string[];
  /** Differs when the work does. */
  stamp: string;
}

export const isCheckedOut = (folder: string): boolean => existsSync(path.join(folder, '.git'));

/** `git` is in the person's checkout, here and wherever a `LineOfWork` is given. */
export async function positionOf(git: Git, line: LineOfWork): Promise<Position> {
  const hasFolder = isCheckedOut(line.path);
  const { head, uncommitted } = hasFolder
    ? await statusOf(git.at(line.path))
    : { head: await git.commitOf(HEADS + line.branch), uncommitted: [] };
  if (head === undefined)
    throw new RzError('git-failed', `Neither ${line.path} nor the branch ${line.branch} holds a commit any more.`);
  const { base, merged } = line;
  const forkFrom = (...others: (string | undefined)[]) =>
    git.ask(['merge-base', head, ...others.flatMap((one) => one ?? [])]);
  const fork = (await forkFrom(base.commit, merged, base.ref)) ?? (await forkFrom(base.commit, merged)) ?? base.commit;
  const times = await Promise.all(
    uncommitted.slice(0, MAX_STAMPED_FILES).map((file) =>
      lstat(path.join(line.path, file)).then(
        ({ ctimeMs }) => ctimeMs,
        () => 0,
      ),
    ),
  );
  const stamp = createHash('sha256')
    .update(JSON.stringify([hasFolder, head, fork, uncommitted, times]))
    .digest('hex');
  return { isCheckedOut: hasFolder, head, fork, uncommitted, stamp };
}

export const commitsAhead = async (git: Git, { head, fork }: Position): Promise<number> =>
  Number(await git.text(['rev-list', '--count', '--no-merges', `${fork}..${head}`]));

/** All that deleting it would lose: its branch counts too, when something else is checked out in its folder. */
export async function unmergedCommits(git: Git, { path: folder, branch, base, merged }: LineOfWork): Promise<number> {
  const head = isCheckedOut(folder) ? await git.at(folder).commitOf('HEAD') : undefined;
  const revisions = [HEADS + branch, head, '--not', base.commit, merged, base.ref].flatMap((one) => one ?? []);
  return Number(await git.text(['rev-list', '--count', '--no-merges', '--ignore-missing', ...revisions, '--']));
}

export async function changedFiles(git: Git, line: LineOfWork, position: Position): Promise<ChangedFile[]> {
  const words = (await diff(git, line, position, ['--name-status', '-z'])).split('\0').values();
  const files: ChangedFile[] = [];
  for (const code of words) {
    const next = () => words.next().value ?? '';
    if (code.startsWith('R')) files.push({ from: next(), path: next(), status: 'renamed' });
    else if (code !== '')
      files.push({ path: next(), status: code === 'A' ? 'added' : code === 'D' ? 'deleted' : 'modified' });
  }
  return files;
}

export const patchOf = (git: Git, line: LineOfWork, position: Position, limit: GitOptions['limit']): Promise<string> =>
  diff(git, line, position, ['--src-prefix=a/', '--dst-prefix=b/'], limit);

/** Commits all that git does not ignore, if there is any. */
export async function commitAll(git: Git, message: string): Promise<void> {
  if ((await statusOf(git)).uncommitted.length === 0) return;
  await git.text(['add', '--all']);
  // A submodule with changes of its own is listed, but adds nothing.
  if ((await git.ask(['diff-index', '--cached', '--quiet', 'HEAD'])) !== undefined) return;
  await git.text(['commit', '--quiet', '--file=-'], { input: message, env: await identityFor(git) });
}

/** Ours, only where the person has none. */
export async function identityFor(git: Git): Promise<Record<string, string>> {
  if ((await git.ask(['var', 'GIT_COMMITTER_IDENT'])) !== undefined) return {};
  const [name, email] = ['Zellij Agents', 'rz@localhost'];
  return { GIT_AUTHOR_NAME: name, GIT_AUTHOR_EMAIL: email, GIT_COMMITTER_NAME: name, GIT_COMMITTER_EMAIL: email };
}

async function statusOf(git: Git): Promise<{ head: string | undefined; uncommitted: string[] }> {
  const entries = await git.list([
    'status',
    '--porcelain=v2',
    '--branch',
    '--no-ahead-behind',
    '--no-renames',
    '-uall',
    '-z',
  ]);
  const head = entries.map((entry) => /^# branch\.oid (\w+)$/.exec(entry)?.[1]).find(Boolean);
  const paths = entries.flatMap((entry) => /^(?:\? |1 (?:\S+ ){7}|u (?:\S+ ){9})(.+)/s.exec(entry)?.[1] ?? []);
  return { head, uncommitted: [...new Set(paths)] };
}

// On a copy of the index: new files can be listed in it, and a diff takes the lock that the agent's own git needs.
async function diff(
  git: Git,
  line: LineOfWork,
  position: Position,
  format: string[],
  limit?: GitOptions['limit'],
): Promise<string> {
  const command = ['diff', ...PLAIN_DIFF, '--find-renames', ...format, position.fork];
  if (position.uncommitted.length === 0)
    return (await git.bytes([...command, position.head, '--'], { limit })).toString();
  const [inside, folder] = [git.at(line.path), await mkdtemp(path.join(tmpdir(), 'rz-index-'))];
  try {
    const env = { GIT_INDEX_FILE: path.join(folder, 'index') };
    await cp(await inside.fileOf('index'), env.GIT_INDEX_FILE, { preserveTimestamps: true });
    await inside.ask(['add', '--intent-to-add', '--ignore-errors', '--ignore-removal', '.'], { env });
    return (await inside.bytes([...command, '--'], { env, limit })).toString();
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}
