import type { Request } from '../../../protocol/operations';
import type { SpawnPlan } from '../../agents/spawn-planner';
import type { Isolation } from '../../agents/spawner';
import type { CommandContext } from '../../base/command-context';
import { featureIn, writeFeatureFiles } from './briefs';
import type { Checkouts } from './checkouts';
import { gitIn } from './commands';

/** Gives a new agent a worktree of its own. */
export class WorktreeIsolation implements Isolation {
  constructor(private readonly checkouts: Checkouts) {}

  async isolate(
    { agent, warnings }: SpawnPlan,
    branch: string,
    order: Request<'agent.spawn'>,
    context: CommandContext,
    undo: (() => unknown)[],
  ) {
    const draft = await this.checkouts.draft(
      { name: agent.name, branch, cwd: agent.cwd, base: order.base },
      context.env,
    );
    const { worktree } = draft;
    undo.push(() => draft.discard());
    warnings.push(...(await this.checkouts.setUp(worktree, agent.cwd, context)));
    if (order.feature !== undefined && agent.role) {
      agent.feature = featureIn(worktree.root, order.feature, agent.role.name);
      undo.push(await writeFeatureFiles(gitIn(worktree.root, context.env), agent.feature, order.prompt));
    }
    Object.assign(agent, { cwd: draft.cwd, worktree_id: worktree.id });
    return () => draft.keep({ agent_id: agent.id, session_id: agent.session_id });
  }
}
