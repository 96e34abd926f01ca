import { existsSync } from 'node:fs';
import path from 'node:path';
import { isInside, type Environment, type Paths } from '../../../common/paths';
import type { Git } from '../../../git/git';
import { obstacleInFiles, obstacleInGit } from '../../../git/saving/obstacles';
import {
  clearShelf,
  isOwnFile,
  readSavedWork,
  restoreWork,
  saveWork,
  type Shelf,
} from '../../../git/saving/saved-work';
import { Surveyor, type Entry } from '../../../git/saving/survey';
import { isCheckedOut, unmergedCommits } from '../../../git/work';
import { checkBranchIsFree, deleteBranch, deleteWorktree, HEADS, listCheckouts } from '../../../git/worktrees';
import { messageOf, RzError } from '../../../protocol/errors';
import type { Output } from '../../../protocol/operations';
import { OneAtATime } from '../../../zellij/one-at-a-time';
import type { Lifecycle } from '../../agents/lifecycle';
import type { Log } from '../../base/log';
import type { Settings } from '../../base/settings';
import type { Store } from '../../base/store/store';
import type { Worktree } from '../../base/store/worktrees';
import { contactOf } from '../../roster/directory';
import type { Rows } from '../../state/rows';
import type { Checkouts } from './checkouts';
import { gitIn } from './commands';
import type { WorktreeWatcher } from './watcher';

type Removal = Output<'worktree.remove'>;

/** Deletes worktrees, each only once all of it can be brought back, and brings them back. */
export class Remover {
  private readonly worktrees = new OneAtATime();

  constructor(
    private readonly paths: Paths,
    private readonly log: Log,
    private readonly store: Store,
    private readonly settings: Settings,
    private readonly checkouts: Checkouts,
    private readonly watcher: WorktreeWatcher,
    private readonly lifecycle: Lifecycle,
    private readonly rows: Rows,
  ) {}

  start(): void {
    for (const worktree of this.store.worktrees.all().filter(({ state }) => state === 'removing'))
      this.finish(gitIn(worktree.root), worktree).catch((error) => this.log.error(`remove ${worktree.path}`, error));
  }

  remove(worktree: Worktree, env: Environment): Promise<Removal> {
    const { store, settings } = this;
    const [git, { name }] = [gitIn(worktree.root, env), worktree];
    return this.worktrees.run(worktree.id, async () => {
      if (worktree.state !== 'ready') throw new RzError('unknown-target', `${name} has been removed already.`);
      const agent = store.agents.get(worktree.agent_id);
      const surveyor = new Surveyor(git.at(worktree.path), settings.for(worktree.root).worktrees.rebuildable);
      let entries = await this.examine(git, worktree, surveyor);
      if (agent?.life === 'running') {
        // The first look was so that a refusal leaves it running. It may have written since.
        await this.lifecycle.stop(agent);
        entries = await this.examine(git, worktree, surveyor);
      }
      const saved_commits = await unmergedCommits(git, worktree);
      await saveWork(git, worktree, entries, this.shelfOf(worktree)).catch(async (cause: unknown) => {
        await clearShelf(git, this.shelfOf(worktree));
        throw new RzError('refused', `${name} was not removed, since it could not be saved: ${messageOf(cause)}`, {
          cause,
        });
      });
      if (agent) await this.lifecycle.close(contactOf(agent));
      store.worktrees.save(worktree, { state: 'removing' });
      await this.finish(git, worktree);
      return { name, saved_files: entries.filter(isOwnFile).length, saved_commits };
    });
  }

  /** Those whose agent no longer runs, or is idle with all its work merged. */
  async finishedIn(root: string): Promise<Worktree[]> {
    const { worktrees, agents } = this.store;
    await this.watcher.lookAtAll(root);
    return worktrees.all().filter((worktree) => {
      if (worktree.root !== root || worktree.state !== 'ready' || this.isInUseByRun(worktree)) return false;
      const agent = agents.get(worktree.agent_id);
      const row = agent && this.rows.ofAgent(agent);
      const isMerged = worktree.merged !== undefined && this.watcher.viewOf(worktree).changed === 0;
      if (row?.pending || (worktree.id === worktree.run_id && !isMerged)) return false;
      return !row || row.status === 'exited' || row.status === 'stopped' || (row.status === 'idle' && isMerged);
    });
  }

  isInUseByRun({ run_id }: Worktree): boolean {
    return this.store.runs.open().some(({ id }) => id === run_id);
  }

  restore(worktree: Worktree, env: Environment): Promise<void> {
    const { store } = this;
    const { id, root, branch, path: folder } = worktree;
    return this.worktrees.run(id, async () => {
      if (worktree.state !== 'removed') throw new RzError('refused', `${worktree.name} has been restored already.`);
      const shelf = this.shelfOf(worktree);
      const saved = await readSavedWork(shelf);
      const existing = await gitIn(root, env).commitOf(HEADS + branch);
      const commit = saved.tip ?? saved.checkout?.head ?? worktree.base.commit;
      const scratch = { id, root, path: folder, branch: existing ? undefined : { name: branch, commit } };
      await this.checkouts.add(scratch, env, async (git) => {
        this.checkouts.checkFolderIsFree(folder);
        const isInUse = (await listCheckouts(git)).some((checkout) => checkout.branch === branch);
        if (existing !== commit || isInUse) await checkBranchIsFree(git, branch, 'rename or delete it first');
        return () => restoreWork(git, worktree, saved, shelf);
      });
      store.transaction(() => {
        store.scratchCheckouts.delete(scratch);
        store.worktrees.save(worktree, { state: 'ready' });
      });
      await clearShelf(gitIn(root, env), shelf);
    });
  }

  forget(worktree: Worktree, env: Environment): Promise<void> {
    return this.worktrees.run(worktree.id, async () => {
      if (worktree.state !== 'removed') return;
      await clearShelf(gitIn(worktree.root, env), this.shelfOf(worktree));
      this.store.worktrees.delete(worktree);
    });
  }

  /** Gives what is in it, or refuses. What cannot be examined counts as work. */
  private async examine(git: Git, worktree: Worktree, surveyor: Surveyor): Promise<Entry[]> {
    const { store, settings } = this;
    const refuse = (why: string) => new RzError('refused', `${worktree.name} was not removed, since ${why}.`);
    const guest = store.agents
      .all()
      .find(({ id, cwd, life }) => id !== worktree.agent_id && life === 'running' && isInside(worktree.path, cwd));
    if (guest) throw refuse(`${guest.name} works in its folder too: close that agent first`);
    const inGit = await obstacleInGit(git, worktree.path);
    if (inGit) throw refuse(inGit);
    if (!isCheckedOut(worktree.path)) return [];
    const survey = await surveyor.survey().catch((error: unknown) => {
      throw refuse(`its files could not all be read: ${messageOf(error)}`);
    });
    const inFiles = await obstacleInFiles(git.at(worktree.path), survey, settings.for(worktree.root).worktrees.keep_mb);
    if (inFiles) throw refuse(inFiles);
    return survey.entries;
  }

  private async finish(git: Git, worktree: Worktree): Promise<void> {
    const { tip } = await readSavedWork(this.shelfOf(worktree));
    try {
      await this.checkouts.inTurn(worktree.root, async () => {
        if (!existsSync(worktree.root)) return;
        await deleteWorktree(git, worktree.path);
        if (tip !== undefined) await deleteBranch(git, worktree.branch, tip);
      });
    } finally {
      // Even if some of it is left: what was saved is now the only whole copy.
      this.store.worktrees.save(worktree, { state: 'removed' });
    }
  }

  private shelfOf({ id }: Worktree): Shelf {
    return { folder: path.join(this.paths.removedWork, id), ref: `refs/rz/removed/${id}` };
  }
}
