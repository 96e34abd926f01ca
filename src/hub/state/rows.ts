import { repositoryAround } from '../../git/repository';
import type { AgentStatus, Row, Session } from '../../protocol/model';
import { paneName } from '../../protocol/names';
import { shellQuote } from '../../common/text';
import type { Pane } from '../../zellij/panes';
import { stopWarning } from '../agents/resumable';
import type { Core } from '../base/core';
import type { Contact } from '../roster/directory';
import type { Place, Roster } from '../roster/roster';
import type { Agent } from '../base/store/agents';
import { agentParty, type Party } from '../base/store/party';
import type { SessionRecord } from '../base/store/sessions';
import type { Observer } from './observer';

/** Sessions, agents and panes as clients see them. It reads no screen itself. */
export class Rows {
  constructor(
    private readonly core: Core,
    private readonly roster: Roster,
    private readonly observer: Observer,
  ) {}

  sessions(): Session[] {
    return this.core.store.sessions.all().flatMap(({ id }) => this.session(id) ?? []);
  }

  /** Undefined for an ended session that has no agent to bring back. */
  session(id: string): Session | undefined {
    const [record, live] = [this.core.store.sessions.get(id), this.roster.live(id)];
    const agents = this.core.store.agents.inSession(id);
    if (!record || (!live && agents.length === 0)) return undefined;
    const strays = live?.panes.filter((pane) => !this.roster.agentIn(live, pane.id)) ?? [];
    const rows = [
      ...agents.map((agent) => this.ofAgent(agent)),
      ...(live ? strays.map((pane) => this.ofPlace({ session: live, pane })) : []),
    ];
    return { id, name: record.name, live: live !== undefined, rows };
  }

  of({ party, agent }: Contact): Row {
    const place = this.roster.placeOf(party);
    return agent ? this.ofAgent(agent) : this.ofPane(place?.session, place?.pane, party);
  }

  ofPlace({ session, pane }: Place): Row {
    const agent = this.roster.agentIn(session, pane.id);
    return agent ? this.ofAgent(agent) : this.ofPane(session, pane, this.roster.partyIn(session, pane.id));
  }

  ofAgent(agent: Agent): Row {
    const party = agentParty(agent.id);
    const [pane, seen] = [this.roster.placeOf(party)?.pane, this.observer.last(party)];
    const backend = this.core.settings.backendOf(agent);
    const status = this.statusOf(agent);
    const open = status === 'needs-input' ? seen?.dialog : undefined;
    const quietMs = Date.now() - Math.max(agent.turn.at, seen?.wordsSince ?? Date.now());
    return {
      ...this.ofPane(this.core.store.sessions.get(agent.session_id), pane, party),
      id: agent.id,
      name: agent.name,
      title: agent.name,
      backend: backend.id,
      backend_name: backend.name,
      status,
      cwd: agent.cwd,
      branch: repositoryAround(agent.cwd)?.branch ?? null,
      worktree: this.core.store.worktrees.get(agent.worktree_id)?.path ?? null,
      role: agent.role?.name ?? null,
      brief: agent.feature?.brief ?? null,
      parent_id: agent.parent_id ?? null,
      command: agent.adopted ? agent.command.join(' ') : agent.command.map(shellQuote).join(' '),
      adopted: agent.adopted,
      capabilities: agent.capabilities ?? [],
      activity: status === 'working' || status === 'needs-input' ? (agent.turn.activity ?? null) : null,
      dialog: open ? { id: open.id, text: open.text, is_cut: open.isCut, choices: open.choices } : null,
      status_line: agent.status_line ?? null,
      summary: agent.summary ?? null,
      stalled: status === 'working' && quietMs > this.core.settings.for(agent.cwd).stall_minutes * 60_000,
      conversation_id: agent.conversation_id ?? null,
      stop_warning: stopWarning(agent, backend) ?? null,
    };
  }

  private ofPane(session: SessionRecord | undefined, pane: Pane | undefined, party: Party): Row {
    const { messages, paneReports } = this.core.store;
    return {
      id: null,
      name: null,
      session: session?.name ?? '',
      pane_id: pane ? paneName(pane.id) : null,
      backend: null,
      status: null,
      cwd: pane?.cwd ?? null,
      title: pane?.title ?? '',
      tab: pane?.tab ?? null,
      tab_id: pane?.tabId ?? null,
      floating: pane?.isFloating ?? false,
      branch: null,
      worktree: null,
      role: null,
      brief: null,
      parent_id: null,
      command: pane?.foreground ?? pane?.openedWith ?? null,
      exited: pane?.state === 'exited',
      exit_status: pane?.exitStatus ?? null,
      backend_name: null,
      adopted: false,
      capabilities: [],
      activity: null,
      dialog: null,
      status_line: null,
      summary: null,
      stalled: false,
      reported_status: (session && pane && paneReports.get(session.instance, pane.id)?.status) ?? null,
      ...messages.tallyOf(party),
      conversation_id: null,
      stop_warning: null,
    };
  }

  statusOf(agent: Agent): AgentStatus {
    const pane = this.roster.placeOf(agentParty(agent.id))?.pane;
    if (agent.life !== 'running' || pane?.state === 'suspended') return 'stopped';
    if (pane?.state === 'exited') return 'exited';
    const seen = this.observer.last(agentParty(agent.id));
    if (!seen?.pane || seen.at < agent.launched_at) return agent.ready ? 'unknown' : 'starting';
    // A hook that is newer than the last look shows at once.
    if (agent.turn.at >= seen.at && agent.turn.phase !== 'idle')
      return agent.turn.phase === 'asking' ? 'needs-input' : 'working';
    return seen.status;
  }
}
