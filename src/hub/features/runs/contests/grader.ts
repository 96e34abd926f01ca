import { existsSync } from 'node:fs';
import { cp, lstat, rm } from 'node:fs/promises';
import path from 'node:path';
import type { Paths } from '../../../../common/paths';
import { messageOf } from '../../../../protocol/errors';
import type { Contest } from '../../../base/store/run-records';
import type { Worktree } from '../../../base/store/worktrees';
import type { Checkouts } from '../../worktrees/checkouts';
import { contextAt, gitIn, runShell } from '../../worktrees/commands';
import type { RunWorktrees } from '../run-worktrees';
import type { Step } from '../step';
import { gradeOf, type Grade } from './score';

/** Runs a grader, from a copy of its files that no attempt can have changed. */
export class Grader {
  constructor(
    private readonly paths: Paths,
    private readonly checkouts: Checkouts,
    private readonly runWorktrees: RunWorktrees,
  ) {}

  async copyFiles(step: Step, { grader_files }: Contest): Promise<void> {
    const shelf = this.shelfOf(step);
    await rm(shelf, { recursive: true, force: true });
    for (const file of grader_files)
      await cp(path.join(step.run.cwd, file), path.join(shelf, file), { recursive: true, dereference: true });
  }

  /** git is told not to miss those that it tracks, so that no attempt deletes them. */
  async hideFiles({ run, context }: Step, { grader_files }: Contest, worktree: Worktree): Promise<void> {
    if (grader_files.length === 0) return;
    const git = gitIn(worktree.root, context.env).at(worktree.path);
    const files = grader_files.map((file) => path.join(run.repository?.prefix ?? '', file));
    const tracked = await git.list(['ls-files', '-z', '--', ...files.map((file) => `:(literal)${file}`)]);
    await git.text(['update-index', '--skip-worktree', '-z', '--stdin'], { input: tracked.join('\0') });
    for (const file of files) await clearWay(worktree.path, file);
  }

  /** Whatever goes wrong is this attempt's problem. */
  async grade(step: Step, contest: Contest, commit: string): Promise<Grade> {
    const { run, context } = step;
    const { root } = this.runWorktrees.ofRun(run);
    const inCheckout = this.checkouts.borrow(root, commit, context.env, async (site) => {
      await this.checkouts.setUp(site, run.cwd, context);
      for (const file of contest.grader_files) {
        const inside = path.join(run.repository?.prefix ?? '', file);
        await clearWay(site.path, inside);
        await cp(path.join(this.shelfOf(step), file), path.join(site.path, inside), { recursive: true });
      }
      const cwd = this.runWorktrees.folderIn(run, site);
      return gradeOf(await runShell(contest.grader, cwd, contest.grader_timeout, contextAt(site, context)));
    });
    return inCheckout.catch((error: unknown) => ({ problem: messageOf(error) }));
  }

  private shelfOf({ run, task }: Step): string {
    return path.join(this.paths.graders, run.id, task.id);
  }
}

/** Deletes a file, or the link that stands in place of one of its folders and would lead out of the checkout. */
async function clearWay(checkout: string, file: string): Promise<void> {
  let place = checkout;
  for (const name of file.split('/').filter(Boolean)) {
    place = path.join(place, name);
    if (!existsSync(place) || !(await lstat(place)).isDirectory()) break;
  }
  await rm(place, { recursive: true, force: true });
}
