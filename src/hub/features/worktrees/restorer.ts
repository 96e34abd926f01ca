import { existsSync } from 'node:fs';
import type { Paths } from '../../../common/paths';
import { messageOf, RzError } from '../../../protocol/errors';
import { newId } from '../../../protocol/names';
import type { Caller, Output } from '../../../protocol/operations';
import { writeConversationFile } from '../../agents/conversation-file';
import type { Agent } from '../../base/store/agents';
import { DELETED } from '../../base/store/sessions';
import type { Store } from '../../base/store/store';
import type { Worktree } from '../../base/store/worktrees';
import { freeName } from '../../roster/agent-names';
import type { Directory, TargetRequest } from '../../roster/directory';
import type { WorktreeFinder } from './finder';
import type { Remover } from './remover';
import type { WorktreeWatcher } from './watcher';

/** Brings back whichever of a worktree's folder and its agent is gone. The agent comes back stopped. */
export class Restorer {
  constructor(
    private readonly paths: Paths,
    private readonly store: Store,
    private readonly directory: Directory,
    private readonly finder: WorktreeFinder,
    private readonly watcher: WorktreeWatcher,
    private readonly remover: Remover,
  ) {}

  async restore(request: TargetRequest, caller: Caller): Promise<Output<'worktree.restore'>> {
    const present = await this.finder.present(request, caller).catch(() => undefined);
    const lacksFolder = present !== undefined && !existsSync(present.path);
    const lacksAgent = present?.agent_id !== undefined && !this.store.agents.get(present.agent_id);
    const worktree = present && (lacksFolder || lacksAgent) ? present : this.finder.removed(request.target, caller);
    if (lacksFolder) await this.remover.remove(worktree, caller.env);
    if (worktree.state !== 'ready') await this.remover.restore(worktree, caller.env);

    const warnings: string[] = [];
    try {
      this.reviveAgent(worktree, request.session, caller);
    } catch (error) {
      if (!(error instanceof RzError)) throw error;
      warnings.push(`Its files are back, but not its agent. ${messageOf(error)}`);
    }
    await this.watcher.look(worktree);
    return { ...this.watcher.viewOf(worktree), warnings };
  }

  private reviveAgent(worktree: Worktree, session: string | undefined, caller: Caller): void {
    const { agents, sessions, worktrees } = this.store;
    const closed = agents.stored(worktree.agent_id);
    if (!closed) return;
    const hasHome = session === undefined && sessions.get(closed.session_id)?.instance !== DELETED;
    const session_id = hasHome ? closed.session_id : this.directory.session(session, caller).id;
    const agent: Agent = {
      ...closed,
      id: session_id === closed.session_id ? closed.id : newId(),
      session_id,
      name: freeName(closed.name, agents.inSession(session_id)),
      life: 'stopped',
      pane: undefined,
    };
    agents.add(agent);
    worktrees.save(worktree, { agent_id: agent.id, session_id, name: agent.name });
    writeConversationFile(this.paths, agent, agent.conversation_id);
  }
}
