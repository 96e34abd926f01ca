import { oneLine, someOf } from '../../../common/text';
import type { Change, Notice } from '../../../protocol/events';
import type { Row } from '../../../protocol/model';
import { paneName } from '../../../protocol/names';
import type { Request } from '../../../protocol/operations';
import { textOf } from '../../../protocol/wire';
import type { WorktreeView } from '../../../protocol/worktrees';
import type { Cancel, Clock } from '../../base/clock';
import type { Log } from '../../base/log';
import type { Agent } from '../../base/store/agents';
import type { StoredMessage } from '../../base/store/message-record';
import { agentIdOf, agentParty } from '../../base/store/party';
import type { Store } from '../../base/store/store';
import type { Worktree } from '../../base/store/worktrees';
import type { ZellijAccess } from '../../base/zellij-access';
import type { Roster } from '../../roster/roster';
import type { Rows } from '../../state/rows';

const MERGE_WITHIN_MS = 1200;
const TEXT_LENGTH = 140;

type Window = Request<'window.report'> & { notify: (change: Change) => void; focusedAt: number };

interface Pending {
  kind: Notice['kind'];
  sessionId: string;
  agent: Agent | undefined;
  /** So the person is told even while they look at the agent. */
  isInNoChat?: boolean;
  about?: Pick<Notice, 'run' | 'job'>;
  /** Undefined once it is no longer news. */
  text: () => string | undefined;
}

/** Tells one window, once, of each thing that needs the person and that they are not looking at. */
export class Notices {
  private readonly windows = new Map<AbortSignal, Window>();
  private readonly lastSeen = new Map<string, string>();
  private readonly pending = new Map<string, Pending>();
  private readonly knownOverlaps = new Set<string>();
  private cancelTimer: Cancel | undefined;
  private readonly startedAt: number;

  constructor(
    private readonly clock: Clock,
    private readonly log: Log,
    private readonly store: Store,
    private readonly zellij: ZellijAccess,
    private readonly roster: Roster,
    private readonly rows: Rows,
  ) {
    this.startedAt = clock.now();
  }

  report(presence: Request<'window.report'>, notify: Window['notify'], gone: AbortSignal): void {
    if (gone.aborted) return;
    const earlier = this.windows.get(gone);
    if (!earlier) gone.addEventListener('abort', () => this.windows.delete(gone));
    const focusedAt = presence.focused || earlier?.focused ? this.clock.now() : (earlier?.focusedAt ?? 0);
    this.windows.set(gone, { ...presence, notify, focusedAt });
  }

  /** After each look at the agent. What the first look of a new hub finds was told by the last one. */
  agentObserved(agent: Agent): void {
    const row = this.rows.ofAgent(agent);
    const [before, now] = [this.lastSeen.get(agent.id), situationOf(row)];
    this.lastSeen.set(agent.id, now);
    const isFirstLook = before === undefined && agent.launched_at < this.startedAt;
    if (now === before || now === '' || isFirstLook) return;
    this.add(`status ${agent.id}`, {
      kind: row.status === 'needs-input' ? 'needsInput' : 'problems',
      sessionId: agent.session_id,
      agent,
      text: () => (agent.life === 'running' ? describe(this.rows.ofAgent(agent)) : undefined),
    });
  }

  messageChanged({ id, sender, recipient, state, unread, session_id, kind }: StoredMessage): void {
    const { agents, messages } = this.store;
    const hasFailed = sender === 'person' && (state === 'failed' || state === 'unconfirmed');
    if (!hasFailed && !unread) return;
    this.add(id, {
      kind: hasFailed || kind.kind === 'error' ? 'problems' : 'replies',
      sessionId: session_id,
      agent: agents.get(agentIdOf(hasFailed ? recipient : sender)),
      text: () => {
        const now = messages.get(id);
        if (hasFailed)
          return now?.state === state
            ? `A message to ${now.recipient_name} is ${state}. ${now.reason}`.replace('is failed', 'failed')
            : undefined;
        // The agent's problem is told in its place.
        if (kind.kind === 'error' && agents.get(agentIdOf(sender))?.problem) return undefined;
        return now?.unread ? `${now.sender_name}: ${oneLine(textOf(kind), TEXT_LENGTH)}` : undefined;
      },
    });
  }

  /** Each file is news once for each pair of agents. */
  overlapsChanged({ id, name, session_id, agent_id }: Worktree, overlaps: WorktreeView['overlaps']): void {
    for (const other of overlaps) {
      const pair = [name, other.name].sort().join(' and ');
      const fresh = other.files.filter((file) => !this.knownOverlaps.has(`${pair}\0${file}`));
      if (fresh.length === 0 || session_id === undefined || this.windows.size === 0) continue;
      for (const file of fresh) this.knownOverlaps.add(`${pair}\0${file}`);
      this.add(`overlap ${id} ${other.name}`, {
        kind: 'problems',
        sessionId: session_id,
        agent: this.store.agents.get(agent_id),
        isInNoChat: true,
        text: () => `${pair} both change ${oneLine(someOf(other.files, 3), TEXT_LENGTH)}.`,
      });
    }
  }

  /** Of a run or a job. `text` is asked when the person is told. */
  announce(key: string, pending: Omit<Pending, 'isInNoChat'>): void {
    this.add(key, { ...pending, isInNoChat: true });
  }

  forget({ id }: Agent): void {
    this.lastSeen.delete(id);
  }

  private add(key: string, pending: Pending): void {
    if (this.windows.size === 0) return;
    this.pending.set(key, pending);
    this.cancelTimer ??= this.clock.after(MERGE_WITHIN_MS, () => {
      this.cancelTimer = undefined;
      this.flush().catch((error: unknown) => this.log.error('notify the person', error));
    });
  }

  private async flush(): Promise<void> {
    const batch = [...this.pending.values()];
    this.pending.clear();
    const notices: Notice[] = [];
    for (const pending of batch) {
      const text = !pending.isInNoChat && (await this.isInView(pending)) ? undefined : pending.text();
      const { kind, sessionId, agent, about } = pending;
      if (text !== undefined) notices.push({ kind, session_id: sessionId, agent: agent?.id ?? null, text, ...about });
    }
    const [window] = [...this.windows.values()].sort(
      (a, b) => Number(b.focused) - Number(a.focused) || b.focusedAt - a.focusedAt,
    );
    if (notices.length > 0) window?.notify({ type: 'notices', notices });
  }

  private async isInView({ sessionId, agent, kind }: Pending): Promise<boolean> {
    const focused = [...this.windows.values()].filter((window) => window.focused);
    const showsIt = ({ session, agent: id }: Window['chats'][number]) =>
      session === sessionId && (id ?? agent?.id) === agent?.id;
    if (focused.some(({ chats }) => chats.some(showsIt))) return true;

    const address = agent && this.roster.addressOf(agentParty(agent.id));
    if (!agent || !address) return false;
    // A terminal outside the editor may be behind other windows. A prompt typed there says that the person is at it.
    const [prompt] = this.store.messages
      .history(sessionId, agentParty(agent.id), { last: 2 })
      .filter(({ sender }) => sender === 'person')
      .reverse();
    const isAtOwnTerminal = focused.length === 0 && kind !== 'problems' && prompt?.source === 'pane';
    if (!isAtOwnTerminal && !focused.some(({ terminal }) => terminal === sessionId)) return false;
    const clients = await this.zellij
      .require()
      .clients.people(address.session.name)
      .catch(() => []);
    return clients.some(({ focus }) => focus === paneName(address.pane));
  }
}

/** Changes when there is something new to tell, and is empty while there is nothing. */
function situationOf({ status, dialog, stalled, exit_status, problem }: Row): string {
  if (status === 'needs-input') return `asking ${dialog?.id ?? ''}`;
  if (status === 'exited' && exit_status) return 'crashed';
  if (problem !== null) return 'problem';
  return stalled ? 'stalled' : '';
}

function describe(row: Row): string | undefined {
  const { name, status, dialog, activity, stalled, exit_status, problem } = row;
  const question = activity ?? dialog?.text;
  if (status === 'needs-input') return `${name} needs input${question ? `: ${oneLine(question, TEXT_LENGTH)}` : '.'}`;
  if (situationOf(row) === 'crashed') return `${name} exited with status ${exit_status}.`;
  if (problem !== null) return `${name} has a problem. ${oneLine(problem, TEXT_LENGTH)}`;
  return stalled ? `${name} has shown nothing new for a while.` : undefined;
}
