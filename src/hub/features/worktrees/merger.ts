import { codeBlock, oneLine, someOf } from '../../../common/text';
import type { Git } from '../../../git/git';
import { advance, combine } from '../../../git/merge';
import { commitAll, isCheckedOut } from '../../../git/work';
import { branchesOf, HEADS, localBranchOf, nameOfBase, unfinishedOperation } from '../../../git/worktrees';
import { RzError } from '../../../protocol/errors';
import type { Output, Request } from '../../../protocol/operations';
import { OneAtATime } from '../../../zellij/one-at-a-time';
import type { CommandContext } from '../../base/command-context';
import type { Settings } from '../../base/settings';
import type { Store } from '../../base/store/store';
import type { Worktree } from '../../base/store/worktrees';
import type { Checkouts } from './checkouts';
import { contextAt, gitIn, runShell } from './commands';
import type { Work, WorktreeWatcher } from './watcher';

export type MergeOptions = Omit<Request<'worktree.merge'>, 'target' | 'session'>;
type Result = Output<'worktree.merge'>;
type Outcome = Pick<Result, 'state'> & Partial<Result>;

/** Merges and checks in a scratch checkout. Only a result that has passed moves the branch. */
export class Merger {
  private readonly targets = new OneAtATime();

  constructor(
    private readonly store: Store,
    private readonly settings: Settings,
    private readonly checkouts: Checkouts,
    private readonly watcher: WorktreeWatcher,
  ) {}

  async merge(worktree: Worktree, options: MergeOptions, context: CommandContext): Promise<Result> {
    const { name, root } = worktree;
    const git = gitIn(root, context.env);
    const into = await targetOf(git, worktree, options.into);
    const check = options.check ? this.checkFor(worktree) : '';
    const outcome = await this.targets.run(`${root}\0${into}`, async () => {
      const work = await this.settledWork(git, worktree, options);
      const from = await git.text(['rev-parse', HEADS + into]);
      if (work.head === work.fork && localBranchOf(worktree.base) === into) return undefined;
      if (await git.isAncestor(work.head, from)) return undefined;
      const message = options.message ?? (await messageFor(git, worktree, work, into, options.squash));
      const tried = await this.attempt(worktree, { ...options, into, message, check }, from, work.head, context);
      if (!tried.commit) return tried;
      if (context.signal.aborted) throw new RzError('refused', 'The merge was cancelled.');
      await advance(git, into, from, tried.commit);
      if (into === (localBranchOf(worktree.base) ?? into)) this.store.worktrees.save(worktree, { merged: work.head });
      return tried;
    });
    await this.watcher.lookAtAll(root);
    const { agent_id, session_id } = this.watcher.viewOf(worktree);
    const empty = { commit: null, conflicts: [], output: null, reason: null, feedback: null };
    return { ...empty, name, agent_id, session_id, into, ...(outcome ?? { state: 'up-to-date' }) };
  }

  /** For a branch of our own, and a commit that has been checked. Gives the files that conflict. */
  mergeCommit(
    root: string,
    commit: string,
    into: string,
    message: string,
    { env, signal }: CommandContext,
  ): Promise<string[]> {
    const git = gitIn(root, env);
    return this.targets.run(`${root}\0${into}`, async () => {
      const from = await git.text(['rev-parse', HEADS + into]);
      if (await git.isAncestor(commit, from)) return [];
      const combined = (await git.isAncestor(from, commit))
        ? { commit }
        : await this.checkouts.borrow(root, from, env, (site) => combine(git.at(site.path), commit, message, false));
      if ('conflicts' in combined) return combined.conflicts;
      signal.throwIfAborted();
      await advance(git, into, from, combined.commit);
      return [];
    });
  }

  private configFolderOf({ root, agent_id }: Worktree): string {
    return this.store.agents.stored(agent_id)?.cwd ?? root;
  }

  private checkFor(worktree: Worktree): string {
    const { check, doubt } = this.settings.for(this.configFolderOf(worktree)).worktrees;
    if (doubt === undefined) return check;
    throw new RzError('bad-config', `Nothing was merged, since the project's check is not known. ${doubt}`);
  }

  private async settledWork(git: Git, worktree: Worktree, { uncommitted, message }: MergeOptions): Promise<Work> {
    const { name, path } = worktree;
    if (worktree.state !== 'ready') throw new RzError('unknown-target', `${name} has been removed.`);
    const operation = isCheckedOut(path) && (await unfinishedOperation(git.at(path)));
    if (operation) throw new RzError('refused', `${name} is in the middle of ${operation}: let it finish that first.`);
    if (uncommitted === 'commit' && isCheckedOut(path))
      await commitAll(git.at(path), message ?? `Commit the rest of ${name}'s work`);
    const work = await this.watcher.look(worktree);
    if (uncommitted !== 'refuse' || work.uncommitted.length === 0) return work;
    const advice = 'have it commit them, or merge with --commit or --leave-uncommitted';
    throw new RzError('uncommitted', `${name} has not committed ${oneLine(someOf(work.uncommitted), 600)}: ${advice}.`);
  }

  private attempt(
    worktree: Worktree,
    { into, message, squash, check }: { into: string; message: string; squash: boolean; check: string },
    from: string,
    head: string,
    context: CommandContext,
  ): Promise<Outcome> {
    const { name, root } = worktree;
    const cwd = this.configFolderOf(worktree);
    return this.checkouts.borrow(root, from, context.env, async (site) => {
      const combined = await combine(gitIn(root, context.env).at(site.path), head, message, squash);
      if ('conflicts' in combined) {
        const { conflicts } = combined;
        return {
          state: 'conflict',
          conflicts,
          reason: `${name} conflicts with ${into} in ${someOf(conflicts)}. Nothing was merged.`,
          feedback: `Your branch conflicts with ${into} in ${someOf(conflicts, 100)}. Merge ${into} into your branch, resolve the conflicts, and commit.`,
        };
      }
      if (check === '') return { state: 'merged', ...combined };
      await this.checkouts.setUp(site, cwd, context);
      const { timeout } = this.settings.for(cwd).worktrees;
      const { failure, output } = await runShell(check, site.path, timeout, contextAt(site, context));
      if (failure === undefined) return { state: 'merged', output, ...combined };
      return {
        state: 'check-failed',
        output,
        reason: `With ${name} merged into ${into}, "${oneLine(check, 120)}" ${failure}. Nothing was merged.`,
        feedback: `With your branch merged into ${into}, the check "${check}" ${failure}. Merge ${into} into your branch, fix the cause, and commit.\n\n${codeBlock(output)}`,
      };
    });
  }
}

async function targetOf(git: Git, { name, base, branch }: Worktree, given: string | undefined): Promise<string> {
  const into = given ?? localBranchOf(base);
  if (into === undefined)
    throw new RzError(
      'usage',
      `${name} started from ${nameOfBase(base)}, which is no branch of yours: name one with --into.`,
    );
  if (into === branch) throw new RzError('usage', `${branch} is ${name}'s own branch: name another with --into.`);
  if ((await branchesOf(git)).includes(into)) return into;
  throw new RzError('git-failed', `There is no branch "${oneLine(into, 120)}" to merge into: name one with --into.`);
}

async function messageFor(git: Git, { branch }: Worktree, { fork, head, ahead }: Work, into: string, squash: boolean) {
  if (!squash) return `Merge branch '${branch}' into ${into}`;
  const log = (format: string) =>
    git.text(['log', '--no-merges', '--no-show-signature', '--reverse', `--format=${format}`, `${fork}..${head}`]);
  return ahead === 1 ? log('%B') : `Squash branch '${branch}'\n\n${await log('* %s')}`;
}
