import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { Git } from '../../../src/git/git';
import { identityFor, unmergedCommits } from '../../../src/git/work';
import { addWorktree, deleteBranch, deleteWorktree, resolveBase } from '../../../src/git/worktrees';

test("a branch's commits count as unmerged, whatever is checked out in its worktree", async () => {
  const root = fs.realpathSync(fs.mkdtempSync(path.join(tmpdir(), 'rz-work-')));
  onTestFinished(() => fs.rmSync(root, { recursive: true, force: true }));
  const git = new Git(root, { PATH: process.env.PATH, HOME: root, GIT_CONFIG_NOSYSTEM: '1' });
  const commit = async (place, message) =>
    place.text(['commit', '-q', '--allow-empty', '-m', message], { env: await identityFor(place) });
  await git.text(['init', '-q', '-b', 'main']);
  await commit(git, 'first');
  const line = { path: path.join(root, 'work'), branch: 'run/a', base: await resolveBase(git) };
  const inside = git.at(line.path);
  await addWorktree(git, line.path, line.base.commit, line.branch);
  expect(await unmergedCommits(git, line)).toBe(0);

  await commit(inside, 'on the branch');
  const tip = await git.commitOf(line.branch);
  expect(await unmergedCommits(git, line)).toBe(1);
  expect(await unmergedCommits(git, { ...line, merged: tip })).toBe(0);
  expect(await unmergedCommits(git, { ...line, base: { ...line.base, ref: 'refs/heads/deleted' } })).toBe(1);

  await inside.text(['checkout', '-q', '--detach', 'main']);
  expect(await unmergedCommits(git, line)).toBe(1);
  await commit(inside, 'on no branch');
  expect(await unmergedCommits(git, line)).toBe(2);
  await git.text(['merge', '-q', '--ff-only', line.branch]);
  expect(await unmergedCommits(git, line)).toBe(1);

  await deleteWorktree(git, line.path);
  await deleteBranch(git, line.branch, tip);
  expect(await unmergedCommits(git, line)).toBe(0);
});
