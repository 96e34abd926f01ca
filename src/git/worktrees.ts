import { existsSync } from 'node:fs';
import { appendFile, chmod, mkdir, readdir, readFile, rm } from 'node:fs/promises';
import path from 'node:path';
import { RzError } from '../protocol/errors';
import { outsideWorktree } from '../common/paths';
import { oneLine } from '../common/text';
import type { Git } from './git';

/** Where a line of work began. `ref` is the full name of the branch, if it was one. */
export interface Base {
  commit: string;
  ref?: string;
}

export interface Checkout {
  path: string;
  /** Without refs/heads/. */
  branch: string | undefined;
  isLocked: boolean;
}

export const HEADS = 'refs/heads/';

export const localBranchOf = ({ ref }: Base): string | undefined =>
  ref?.startsWith(HEADS) ? ref.slice(HEADS.length) : undefined;

export const nameOfBase = ({ ref, commit }: Base): string => ref?.replace(/^refs\/\w+\//, '') ?? commit.slice(0, 7);

/** `root` is the person's checkout, even from inside one of our worktrees. `prefix` leads from its top to the folder. */
export async function locate(git: Git): Promise<{ root: string; prefix: string }> {
  const { output, failure } = await git.attempt(['rev-parse', '--show-toplevel'], { env: { LC_ALL: 'C' } });
  const top = output.toString().replace(/\n$/, '');
  if (failure === undefined) return { root: outsideWorktree(top), prefix: path.relative(top, git.cwd) };
  if (!failure.includes('not a git repository'))
    throw new RzError('git-failed', `git failed in ${git.cwd}: ${oneLine(failure, 400)}`);
  throw new RzError(
    'git-failed',
    `${git.cwd} is not in a git repository: run "git init" there, or choose another folder.`,
  );
}

export async function resolveBase(git: Git, given = 'HEAD'): Promise<Base> {
  const commit = await git.commitOf(given);
  if (commit === undefined) {
    if (given === 'HEAD')
      throw new RzError('git-failed', `The repository in ${git.cwd} has no commit yet: make a first one.`);
    throw new RzError('git-failed', `There is no branch, tag or commit "${oneLine(given, 120)}" to start from.`);
  }
  const ref = await git.ask(['rev-parse', '--verify', '--symbolic-full-name', '--end-of-options', given]);
  return { commit, ref: /^refs\/(?:heads|remotes)\//.test(ref ?? '') ? ref : undefined };
}

export async function listCheckouts(git: Git): Promise<Checkout[]> {
  const entries = (await git.text(['worktree', 'list', '--porcelain'])).split('\n\n');
  return entries.map((entry) => ({
    path: /^worktree (.*)/.exec(entry)?.[1] ?? '',
    branch: /^branch refs\/heads\/(.*)/m.exec(entry)?.[1],
    isLocked: /^locked/m.test(entry),
  }));
}

export const branchesOf = async (git: Git): Promise<string[]> =>
  (await git.text(['for-each-ref', '--sort=-committerdate', '--format=%(refname:lstrip=2)', HEADS]))
    .split('\n')
    .filter(Boolean);

/** git keeps branches as files, so "agent/a" also stands in the way of "agent/a/b". */
export async function checkBranchIsFree(git: Git, branch: string, advice = 'choose another name'): Promise<void> {
  const clash = (await branchesOf(git)).find(
    (other) => `${other}/`.startsWith(`${branch}/`) || branch.startsWith(`${other}/`),
  );
  if (clash === undefined) return;
  const place = (await listCheckouts(git)).find((checkout) => checkout.branch === clash)?.path;
  const state = `${clash === branch ? 'already exists' : `stands in the way of ${branch}`}${place ? `, and is checked out in ${place}` : ''}`;
  throw new RzError('name-taken', `The branch ${clash} ${state}: ${advice}.`);
}

/** What a checkout is in the middle of, such as "a rebase". */
export async function unfinishedOperation(git: Git): Promise<string | undefined> {
  const folder = await git.text(['rev-parse', '--absolute-git-dir']);
  const marks = {
    'rebase-merge': 'a rebase',
    'rebase-apply': 'a rebase',
    MERGE_HEAD: 'a merge',
    CHERRY_PICK_HEAD: 'a cherry-pick',
    REVERT_HEAD: 'a revert',
    BISECT_LOG: 'a bisection',
  };
  return Object.entries(marks).find(([file]) => existsSync(path.join(folder, file)))?.[1];
}

/** Through info/exclude, so that no tracked file changes. */
export async function hide(git: Git, folder: string): Promise<void> {
  const [file, pattern] = [await git.fileOf('info/exclude'), `/${folder}/`];
  const before = await readFile(file, 'utf8').catch(() => '');
  if (before.split(/\r?\n/).includes(pattern)) return;
  await mkdir(path.dirname(file), { recursive: true });
  await appendFile(file, `${/[^\n]$/.test(before) ? '\n' : ''}${pattern}\n`);
}

/** On a new branch, or with none. */
export async function addWorktree(git: Git, folder: string, commit: string, branch?: string): Promise<void> {
  const on = branch === undefined ? ['--detach'] : ['--no-track', '-b', branch];
  await git.text(['worktree', 'add', '--quiet', ...on, folder, commit]);
}

/** With all that is in it. Not `worktree prune`, which would also forget the person's own missing worktrees. */
export async function deleteWorktree(git: Git, folder: string): Promise<void> {
  const remove = () => rm(folder, { recursive: true, force: true, maxRetries: 3 });
  await remove().catch(() => makeWritable(folder).then(remove));
  if ((await listCheckouts(git)).some((checkout) => checkout.path === folder))
    await git.text(['worktree', 'remove', '--force', folder]);
}

/** Only while it is at `commit`, and nobody has it checked out. */
export async function deleteBranch(git: Git, branch: string, commit: string): Promise<void> {
  if ((await listCheckouts(git)).some((checkout) => checkout.branch === branch)) return;
  await git.ask(['update-ref', '-d', HEADS + branch, commit]);
}

async function makeWritable(folder: string): Promise<void> {
  await chmod(folder, 0o700);
  for (const entry of await readdir(folder, { withFileTypes: true }))
    if (entry.isDirectory()) await makeWritable(path.join(folder, entry.name));
}
