import type { Paths } from '../../common/paths';
import { agentFiles, replaceFile } from '../base/agent-files';
import type { Agent } from '../base/store/agents';
import type { Store } from '../base/store/store';
import type { Backends } from '../drivers/registry';
import { newsFor, peersOf } from './instructions';

/** Leaves word of who has come and gone for each agent's prompt hook, so that it costs no turn and no keystroke. */
export class TeamNews {
  private readonly teams = new Map<string, { ids: string[]; names: string }>();

  constructor(
    private readonly paths: Paths,
    private readonly store: Store,
    private readonly backends: Backends,
  ) {
    for (const { id } of store.sessions.all()) this.teams.set(id, summaryOf(store.agents.inSession(id)));
  }

  review(sessionId: string): void {
    const { store, paths } = this;
    const team = store.agents.inSession(sessionId);
    const [before, now] = [this.teams.get(sessionId), summaryOf(team)];
    if (before?.names === now.names) return;
    this.teams.set(sessionId, now);
    // A newcomer has its instructions.
    for (const agent of team.filter(({ id, bootstrap }) => bootstrap && before?.ids.includes(id))) {
      const hookEventName = this.backends.of(agent).driver?.newsEvent;
      if (hookEventName === undefined) continue;
      const output = { hookEventName, additionalContext: newsFor(agent.name, peersOf(agent, team)) };
      replaceFile(agentFiles(paths, agent.id).news, JSON.stringify({ hookSpecificOutput: output }));
    }
  }
}

const summaryOf = (team: Agent[]) => ({
  ids: team.map(({ id }) => id),
  names: team.map(({ name }) => name).join('\n'),
});
