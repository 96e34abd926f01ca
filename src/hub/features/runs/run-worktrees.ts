import { existsSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import path from 'node:path';
import type { Paths } from '../../../common/paths';
import { commitAll, isCheckedOut, unmergedCommits } from '../../../git/work';
import { HEADS, unfinishedOperation } from '../../../git/worktrees';
import { messageOf, RzError } from '../../../protocol/errors';
import type { CommandContext } from '../../base/command-context';
import { slugOf } from '../../base/slugs';
import type { Run, Task } from '../../base/store/run-records';
import type { Store } from '../../base/store/store';
import type { Worktree } from '../../base/store/worktrees';
import type { Checkouts, WorktreeOrder } from '../worktrees/checkouts';
import { gitIn } from '../worktrees/commands';
import type { Remover } from '../worktrees/remover';
import type { WorktreeWatcher } from '../worktrees/watcher';
import type { Step } from './step';

/** Makes and removes the places where a run works. */
export class RunWorktrees {
  constructor(
    private readonly paths: Paths,
    private readonly store: Store,
    private readonly checkouts: Checkouts,
    private readonly watcher: WorktreeWatcher,
    private readonly remover: Remover,
  ) {}

  async prepare(run: Run, context: CommandContext): Promise<void> {
    const { id, repository, tasks, deliver } = run;
    if (!repository || this.store.worktrees.get(id)) return;
    const name = `${slugOf(run.name.slice(0, 40)) || 'run'}-${id}`;
    const isWorkedIn = deliver !== undefined || tasks.some(({ place }) => place === 'run');
    const order = { id, name, branch: `run/${name}`, cwd: repository.root, base: repository.base };
    await this.make(run, order, isWorkedIn, context, (keep) => keep());
  }

  /** It starts from the run's branch, which by now has the work that the task depends on. */
  async provide({ run, task, context, save }: Step): Promise<void> {
    if (task.place !== 'own' || this.store.worktrees.get(task.worktree_id)) return;
    const { root, branch } = this.ofRun(run);
    const own = task.tries > 1 ? `${task.id}.try-${task.tries}` : task.id;
    const order = { name: `${run.id}-${own}`, branch: `task/${run.id}/${own}`, cwd: root, base: HEADS + branch };
    await this.make(run, order, true, context, (keep, { id }) => save({ worktree_id: id }, keep));
  }

  ofRun(run: Run): Worktree {
    return this.usable(run.id, `the run ${run.name}`);
  }

  /** Undefined for a task that works in the person's own folder. */
  worktreeOf(run: Run, task: Task): Worktree | undefined {
    if (task.place === 'here') return undefined;
    return task.place === 'run' ? this.ofRun(run) : this.usable(task.worktree_id, task.id);
  }

  /** The folder of a checkout that matches the one that the run was started in. */
  folderIn(run: Run, checkout: { path: string } | undefined): string {
    if (!checkout) return run.cwd;
    const folder = path.join(checkout.path, run.repository?.prefix ?? '');
    return existsSync(folder) ? folder : checkout.path;
  }

  /** Commits what has not been, and gives the last commit. */
  async commit(worktree: Worktree, message: string, { env }: Pick<CommandContext, 'env'>): Promise<string> {
    const { id, run_id, name, path: folder, root, branch } = worktree;
    if (!isCheckedOut(folder)) throw new RzError('missing-folder', `The worktree ${folder} has been deleted.`);
    const git = gitIn(root, env).at(folder);
    // Its files may hold conflict markers.
    const operation = await unfinishedOperation(git);
    if (operation) throw new RzError('refused', `${name} is in the middle of ${operation}: finish that first.`);
    // Nothing merges the run's own worktree, so a commit on another branch would be missing from the run.
    if (id === run_id && (await git.ask(['symbolic-ref', '--quiet', 'HEAD'])) !== HEADS + branch)
      throw new RzError('refused', `${folder} has left the run's branch: check out ${branch} there first.`);
    await commitAll(git, message);
    return git.text(['rev-parse', 'HEAD']);
  }

  /** What is not on the run's branch is saved, for `rz restore`. */
  async remove(id: string | undefined, { env }: CommandContext): Promise<void> {
    const worktree = this.store.worktrees.get(id);
    if (worktree?.state !== 'ready') return;
    // A deletion or a link is work too, though no file is saved for it.
    const { uncommitted } = await this.watcher.look(worktree);
    const { saved_files, saved_commits } = await this.remover.remove(worktree, env);
    if (uncommitted.length + saved_files + saved_commits === 0) await this.remover.forget(worktree, env);
  }

  async windUp(run: Run, context: CommandContext): Promise<void> {
    const { store, paths } = this;
    const usual = run.state === 'completed' && !run.deliver ? 'remove-unchanged' : 'keep';
    const cleanup = run.job?.cleanup ?? usual;
    if (run.state === 'completed') await rm(path.join(paths.graders, run.id), { recursive: true, force: true });
    if (cleanup === 'keep') return;
    const worktrees = store.worktrees.all().filter(({ run_id, state }) => run_id === run.id && state === 'ready');
    // Its own comes last, since the others are measured against its branch.
    for (const worktree of worktrees.reverse()) {
      if (context.signal.aborted) return;
      try {
        const { files } = await this.watcher.look(worktree);
        const changes = files.length + (await unmergedCommits(gitIn(worktree.root, context.env), worktree));
        const isAwaited = worktree.id === run.id && run.deliver !== undefined && run.state === 'completed';
        if (changes === 0 || (cleanup === 'remove' && !isAwaited)) await this.remove(worktree.id, context);
      } catch (error) {
        store.runs.change(run, run, { reason: `${run.reason ?? ''} ${messageOf(error)}`.trim() });
      }
    }
  }

  private async make(
    run: Run,
    order: WorktreeOrder,
    needsSetUp: boolean,
    context: CommandContext,
    record: (keep: () => void, worktree: Worktree) => void,
  ): Promise<void> {
    const draft = await this.checkouts.draft(order, context.env);
    try {
      if (needsSetUp) await this.checkouts.setUp(draft.worktree, run.cwd, context);
      record(() => draft.keep({ run_id: run.id, session_id: run.session_id }), draft.worktree);
    } catch (error) {
      await draft.discard();
      throw error;
    }
  }

  private usable(id: string | undefined, owner: string): Worktree {
    const worktree = this.store.worktrees.get(id);
    if (worktree?.state === 'ready') return worktree;
    const advice = worktree ? `: "rz restore ${worktree.name}" brings it back` : '';
    throw new RzError('unknown-target', `The worktree of ${owner} has been removed${advice}.`);
  }
}
