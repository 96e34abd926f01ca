import { isInside } from '../../../common/paths';
import { oneLine } from '../../../common/text';
import { RzError } from '../../../protocol/errors';
import type { Caller } from '../../../protocol/operations';
import type { Store } from '../../base/store/store';
import type { Worktree } from '../../base/store/worktrees';
import type { Directory, TargetRequest } from '../../roster/directory';

/** Turns a name into a worktree, whose agent may be closed and whose session may be gone. */
export class WorktreeFinder {
  constructor(
    private readonly store: Store,
    private readonly directory: Directory,
  ) {}

  async present(request: TargetRequest, caller: Caller): Promise<Worktree> {
    const { worktrees } = this.store;
    const agent = await this.directory.agent(request, caller).catch(() => undefined);
    const found = worktrees.get(agent?.worktree_id) ?? this.named(request.target, caller, 'ready');
    if (found) return found;
    const name = oneLine(request.target, 80);
    if (agent) {
      const advice = 'start one with "rz spawn --worktree", or end this one with "rz close"';
      throw new RzError('unknown-target', `${agent.name} has no worktree of its own: ${advice}.`);
    }
    if (this.named(request.target, caller, 'removed'))
      throw new RzError('unknown-target', `${name} has been removed: "rz restore" brings it back.`);
    throw new RzError(
      'unknown-target',
      `No agent named "${name}" has a worktree: "rz worktree list" shows those that do.`,
    );
  }

  /** The one that was made last, if several had that name. */
  removed(name: string, caller: Caller): Worktree {
    const found = this.named(name, caller, 'removed');
    if (found) return found;
    throw new RzError(
      'unknown-target',
      `No agent named "${oneLine(name, 80)}" has been removed: "rz worktree list" shows those that were.`,
    );
  }

  private named(name: string, { cwd }: Caller, state: Worktree['state']): Worktree | undefined {
    const all = this.store.worktrees.all().filter((other) => [other.id, other.name].includes(name));
    const here = all.filter(({ root }) => isInside(root, cwd));
    const fitting = (here.length > 0 ? here : all).filter((other) => other.state === state);
    if (new Set(fitting.map(({ root }) => root)).size <= 1) return fitting.at(-1);
    throw new RzError('unknown-target', `Several repositories have a "${name}": run this in the one that you mean.`);
  }
}
