import { existsSync } from 'node:fs';
import path from 'node:path';
import { WORKTREES_FOLDER, type Environment } from '../../../common/paths';
import type { Git } from '../../../git/git';
import {
  addWorktree,
  checkBranchIsFree,
  deleteBranch,
  deleteWorktree,
  hide,
  locate,
  resolveBase,
} from '../../../git/worktrees';
import { RzError } from '../../../protocol/errors';
import { newId } from '../../../protocol/names';
import { OneAtATime } from '../../../zellij/one-at-a-time';
import type { CommandContext } from '../../base/command-context';
import type { Log } from '../../base/log';
import type { Settings } from '../../base/settings';
import { slugOf } from '../../base/slugs';
import type { Store } from '../../base/store/store';
import type { ScratchCheckout, Worktree } from '../../base/store/worktrees';
import { gitIn, type CheckoutPaths } from './commands';
import { setUp } from './set-up';

export interface WorktreeOrder {
  name: string;
  branch: string;
  /** Any folder of the repository. */
  cwd: string;
  base?: string;
  id?: string;
}

/** A new worktree, which lasts only if it is kept. */
export interface Draft {
  worktree: Worktree;
  /** The folder in it that matches the order's. */
  cwd: string;
  keep(fields: Partial<Worktree>): void;
  /** Also after `keep`, as long as nobody has worked in it. */
  discard(): Promise<void>;
}

/** Makes and deletes checkouts. Each is in the store before it is on the disk, so that a crash leaves none half made. */
export class Checkouts {
  // git reads every worktree's files as it adds one, and fails on one that is half written.
  private readonly repositories = new OneAtATime();

  constructor(
    private readonly log: Log,
    private readonly store: Store,
    private readonly settings: Settings,
  ) {}

  start(): void {
    // Each takes its turn at once, so it is gone before a run asks for the same folder again.
    for (const scratch of this.store.scratchCheckouts.all()) void this.discard(scratch);
  }

  inTurn<T>(root: string, work: () => Promise<T>): Promise<T> {
    return this.repositories.run(root, work);
  }

  async draft({ id = newId(), name, branch, cwd, base: given }: WorktreeOrder, env: Environment): Promise<Draft> {
    const { worktrees, scratchCheckouts } = this.store;
    const { root, prefix } = await locate(gitIn(cwd, env));
    const base = await resolveBase(gitIn(cwd, env), given);
    const folder = path.join(root, WORKTREES_FOLDER, slugOf(name) || id);
    const worktree: Worktree = { id, name, root, path: folder, branch, base, state: 'ready' };
    const scratch = { id: worktree.id, root, path: folder, branch: { name: branch, commit: base.commit } };
    await this.add(scratch, env, async (git) => {
      await checkBranchIsFree(git, branch);
      this.checkFolderIsFree(folder);
      return () => addWorktree(git, folder, base.commit, branch);
    });
    return {
      worktree,
      cwd: existsSync(path.join(folder, prefix)) ? path.join(folder, prefix) : folder,
      keep(fields) {
        scratchCheckouts.delete(scratch);
        worktrees.save(worktree, fields);
      },
      discard: () => {
        worktrees.delete(worktree);
        return this.discard(scratch, env);
      },
    };
  }

  setUp(site: CheckoutPaths, cwd: string, context: CommandContext): Promise<string[]> {
    return setUp(site, this.settings.for(cwd).worktrees, context);
  }

  /** Lends a checkout of a commit, on no branch. */
  async borrow<T>(
    root: string,
    commit: string,
    env: Environment,
    use: (site: ScratchCheckout) => Promise<T>,
  ): Promise<T> {
    const id = newId();
    const scratch = { id, root, path: path.join(root, WORKTREES_FOLDER, `scratch-${id}`) };
    await this.add(scratch, env, (git) => Promise.resolve(() => addWorktree(git, scratch.path, commit)));
    return use(scratch).finally(() => this.discard(scratch, env));
  }

  /** `check` may refuse, and else gives the step that makes the checkout. If that step fails, it is undone. */
  async add(
    scratch: ScratchCheckout,
    env: Environment,
    check: (git: Git) => Promise<() => Promise<void>>,
  ): Promise<void> {
    const { scratchCheckouts } = this.store;
    const git = gitIn(scratch.root, env);
    try {
      await this.inTurn(scratch.root, async () => {
        const make = await check(git);
        await hide(git, WORKTREES_FOLDER);
        scratchCheckouts.save(scratch);
        await make();
      });
    } catch (error) {
      if (scratchCheckouts.get(scratch.id)) await this.discard(scratch, env);
      throw error;
    }
  }

  checkFolderIsFree(folder: string): void {
    const owner = this.store.worktrees.all().find((other) => other.path === folder && other.state !== 'removed');
    if (!owner && !existsSync(folder)) return;
    const advice = owner
      ? `choose another name, or run "rz remove ${owner.name}"`
      : 'choose another name, or move it away';
    throw new RzError('name-taken', `The folder ${folder} is taken: ${advice}.`);
  }

  private async discard(scratch: ScratchCheckout, env?: Environment): Promise<void> {
    const { root, path: folder, branch } = scratch;
    const git = gitIn(root, env);
    await this.inTurn(root, async () => {
      await deleteWorktree(git, folder);
      if (branch) await deleteBranch(git, branch.name, branch.commit);
    }).catch((error: unknown) => this.log.error(`delete ${folder}`, error));
    this.store.scratchCheckouts.delete(scratch);
  }
}
