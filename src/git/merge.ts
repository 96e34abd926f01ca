import { readFile } from 'node:fs/promises';
import { RzError } from '../protocol/errors';
import { oneLine } from '../common/text';
import type { Git } from './git';
import { identityFor, isCheckedOut } from './work';
import { HEADS, listCheckouts, unfinishedOperation } from './worktrees';

export type Combined = { commit: string } | { conflicts: string[] };

/** Merges in a scratch checkout that is on no branch, so that nothing moves. */
export async function combine(scratch: Git, source: string, message: string, squash: boolean): Promise<Combined> {
  const env = await identityFor(scratch);
  const how = squash ? ['--squash', '--ff'] : ['--no-edit', '--commit', '-m', message];
  // A resolution that git remembers is one that nobody has reviewed.
  const { failure } = await scratch.attempt(['-c', 'rerere.enabled=false', 'merge', ...how, source], { env });
  if (failure !== undefined) {
    const conflicts = await scratch.list(['diff', '--name-only', '--diff-filter=U', '-z']);
    if (conflicts.length > 0) return { conflicts };
    throw new RzError('git-failed', `git refused the merge, and nothing was changed: ${oneLine(failure, 600)}`);
  }
  if (squash && (await scratch.ask(['diff', '--cached', '--quiet'])) === undefined)
    await scratch.text(['commit', '--quiet', '--file=-'], { input: message, env });
  return { commit: await scratch.text(['rev-parse', 'HEAD']) };
}

/** Moves a branch forward, with the files of whoever has it checked out. It refuses where those would be overwritten. */
export async function advance(git: Git, branch: string, from: string, to: string): Promise<void> {
  const refuse = (why: string) => new RzError('refused', `Nothing was merged, since ${why}`);
  const all = (await listCheckouts(git)).filter((checkout) => isCheckedOut(checkout.path));
  const holder = all.find((checkout) => checkout.branch === branch)?.path;
  for (const { path } of all.filter((checkout) => checkout.branch === undefined)) {
    if (await isRebasing(git.at(path), branch))
      throw refuse(`${branch} is being rebased in ${path}: finish that first.`);
  }
  if ((await git.commitOf(HEADS + branch)) !== from) throw refuse(`${branch} has moved meanwhile: merge again.`);
  // Where the person's checkout is a submodule, git lists it under another path.
  const folder =
    holder ?? ((await git.ask(['symbolic-ref', '--quiet', 'HEAD'])) === HEADS + branch ? git.cwd : undefined);
  if (folder === undefined) return void (await git.text(['update-ref', '-m', 'rz merge', HEADS + branch, to, from]));

  const inside = git.at(folder);
  const operation = await unfinishedOperation(inside);
  if (operation) throw refuse(`${folder} is in the middle of ${operation}: finish that first.`);
  const forward = ['merge', '--ff-only', '--no-squash', '--no-autostash', '--no-overwrite-ignore', '--quiet', to];
  const { failure } = await inside.attempt(forward);
  if (failure === undefined) return;
  const files = [...failure.matchAll(/^\t(.+)/gm)].map(([, file]) => file).join(', ');
  if (files === '') throw refuse(`git failed in ${folder}: ${oneLine(failure, 600)}`);
  throw refuse(`it would overwrite uncommitted files in ${folder}: commit, stash or move ${oneLine(files, 600)}.`);
}

async function isRebasing(git: Git, branch: string): Promise<boolean> {
  for (const kind of ['rebase-merge', 'rebase-apply']) {
    const name = await readFile(await git.fileOf(`${kind}/head-name`), 'utf8').catch(() => '');
    if (name.trim() === HEADS + branch) return true;
  }
  return false;
}
