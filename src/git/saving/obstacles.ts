import { existsSync } from 'node:fs';
import path from 'node:path';
import { someOf } from '../../common/text';
import type { Git } from '../git';
import { isCheckedOut } from '../work';
import { listCheckouts, unfinishedOperation } from '../worktrees';
import { isOwnFile } from './saved-work';
import { readable, trackedFiles, type Survey } from './survey';

const MEGABYTE = 1024 * 1024;

/** Why a worktree's state in git cannot be saved, if it cannot. */
export async function obstacleInGit(git: Git, folder: string): Promise<string | undefined> {
  if ((await listCheckouts(git)).some((checkout) => checkout.path === folder && checkout.isLocked))
    return 'its worktree is locked: run "git worktree unlock" on it';
  if (!existsSync(folder)) return undefined;
  if (!isCheckedOut(folder)) return `${folder} is no longer a worktree: move what you need out of it, and delete it`;
  const inside = git.at(folder);
  const hasConflicts = (await inside.text(['ls-files', '--unmerged'])) !== '';
  const operation = (await unfinishedOperation(inside)) ?? (hasConflicts ? 'a conflict' : undefined);
  return operation && `it is in the middle of ${operation}: finish or abort that in ${folder}`;
}

/** Why its files cannot be saved, if they cannot. */
export async function obstacleInFiles(
  inside: Git,
  { entries, submodules }: Survey,
  keepMb: number,
): Promise<string | undefined> {
  for (const folder of submodules) {
    if (await holdsOwnWork(inside.at(path.join(inside.cwd, folder))))
      return `the submodule ${folder} has files or commits that no remote has: push or delete them`;
  }
  const own = entries.filter(isOwnFile).sort((a, b) => b.bytes - a.bytes);
  const total = own.reduce((sum, { bytes }) => sum + bytes, 0);
  if (total <= keepMb * MEGABYTE) return undefined;
  const size = (bytes: number) => `${(bytes / MEGABYTE).toFixed(1)} MB`;
  const largest = someOf(own.map((file) => `${readable(file.path)} (${size(file.bytes)})`));
  return `it has ${size(total)} that git does not, and worktrees.keep_mb is ${keepMb}: commit, move or delete ${largest}`;
}

// A submodule's repository is deleted with the worktree.
async function holdsOwnWork(git: Git): Promise<boolean> {
  const findings = [
    await git.text(['status', '--porcelain', '--ignored', '-unormal', '--ignore-submodules=none']),
    await git.text(['rev-list', '-n', '1', 'HEAD', '--branches', '--not', '--remotes']),
    await git.text(['stash', 'list']),
  ];
  if (findings.some(Boolean)) return true;
  for (const [name, { isSubmodule }] of await trackedFiles(git)) {
    const folder = path.join(git.cwd, readable(name));
    if (isSubmodule && isCheckedOut(folder) && (await holdsOwnWork(git.at(folder)))) return true;
  }
  return false;
}
