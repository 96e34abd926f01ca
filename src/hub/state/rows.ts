import { shellQuote } from '../../common/text';
import { repositoryAround } from '../../git/repository';
import type { AgentStatus, Dialog, Row, Session } from '../../protocol/model';
import { paneName } from '../../protocol/names';
import type { Pane } from '../../zellij/panes';
import type { Clock } from '../base/clock';
import type { Settings } from '../base/settings';
import type { Agent } from '../base/store/agents';
import { agentParty, type Party } from '../base/store/party';
import type { SessionRecord } from '../base/store/sessions';
import type { Store } from '../base/store/store';
import type { Backends } from '../drivers/registry';
import { stopWarning } from '../drivers/shared/resuming';
import type { Contact } from '../roster/directory';
import type { Place, Roster } from '../roster/roster';
import type { Observer } from './observer';
import { describeProblem } from './problems';
import type { ShownDialog } from './shown-dialog';

/** Sessions, agents and panes as clients see them. It reads no screen itself. */
export class Rows {
  constructor(
    private readonly clock: Clock,
    private readonly store: Store,
    private readonly settings: Settings,
    private readonly backends: Backends,
    private readonly roster: Roster,
    private readonly observer: Observer,
  ) {}

  sessions(): Session[] {
    return this.store.sessions.all().flatMap(({ id }) => this.session(id) ?? []);
  }

  /** Undefined for an ended session that has no agent to bring back. */
  session(id: string): Session | undefined {
    const [record, live] = [this.store.sessions.get(id), this.roster.live(id)];
    const agents = this.store.agents.inSession(id);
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
    const backend = this.backends.of(agent);
    const { status, dialog } = this.observer.judge(agent);
    const isRunning = status !== 'stopped' && status !== 'exited';
    const quietMs = this.clock.now() - Math.max(agent.turn.at, seen?.wordsSince ?? this.clock.now());
    return {
      ...this.ofPane(this.store.sessions.get(agent.session_id), pane, party),
      id: agent.id,
      name: agent.name,
      title: agent.name,
      backend: backend.id,
      backend_name: backend.name,
      status,
      cwd: agent.cwd,
      branch: repositoryAround(agent.cwd)?.branch ?? null,
      worktree: this.store.worktrees.get(agent.worktree_id)?.path ?? null,
      role: agent.role?.name ?? null,
      brief: agent.feature?.brief ?? null,
      parent_id: agent.parent_id ?? null,
      command: agent.adopted ? agent.command.join(' ') : agent.command.map(shellQuote).join(' '),
      adopted: agent.adopted,
      capabilities: agent.capabilities ?? [],
      activity: status === 'working' || status === 'needs-input' ? (agent.turn.activity ?? null) : null,
      dialog: dialog ? withoutOrigin(dialog) : null,
      problem: isRunning && agent.problem ? describeProblem(agent.problem) : null,
      since: this.sinceOf(agent, status),
      model: agent.model ?? null,
      mode: agent.mode ?? null,
      context: agent.context ?? null,
      status_line: agent.status_line ?? null,
      summary: agent.summary ?? null,
      stalled: status === 'working' && quietMs > this.settings.for(agent.cwd).stall_minutes * 60_000,
      conversation_id: agent.conversation_id ?? null,
      stop_warning: stopWarning(agent, backend) ?? null,
    };
  }

  private ofPane(session: SessionRecord | undefined, pane: Pane | undefined, party: Party): Row {
    const { messages, paneReports } = this.store;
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
      problem: null,
      since: null,
      model: null,
      mode: null,
      context: null,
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
    return this.observer.judge(agent).status;
  }

  private sinceOf({ id }: Agent, status: AgentStatus): number | null {
    const [last] = this.store.history.between(id, 'status', 0, Infinity, 1);
    return last?.text === status ? last.at : null;
  }
}

const withoutOrigin = ({ origin: _, ...dialog }: ShownDialog): Dialog => dialog;
