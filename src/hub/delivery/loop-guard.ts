import type { Clock } from '../base/clock';
import type { Settings } from '../base/settings';
import type { Agent } from '../base/store/agents';
import { between, type StoredMessage } from '../base/store/message-record';
import { agentIdOf, agentParty } from '../base/store/party';
import type { Store } from '../base/store/store';
import { person } from '../roster/directory';
import { theHub } from './outcomes';

/** How often the conversation went there and back. A stream in one direction is no loop, however long. */
export function countExchanges(senders: string[]): number {
  return Math.floor(senders.filter((sender, index) => sender !== senders[index - 1]).length / 2);
}

/** Pauses two agents that keep answering each other, until the person steps in. */
export class LoopGuard {
  constructor(
    private readonly clock: Clock,
    private readonly store: Store,
    private readonly settings: Settings,
  ) {}

  /** The reason to pause a new message from one to the other, if there is one. */
  check(from: Agent, to: Agent): string | undefined {
    const { exchanges, minutes } = this.settings.for(to.cwd).loop_guard;
    const since = Math.max(this.clock.now() - minutes * 60_000, from.attended_at, to.attended_at);
    const isLooping = () =>
      countExchanges(this.store.messages.sendersBetween(agentParty(from.id), agentParty(to.id), since)) >= exchanges;
    if (this.pausedBetween(from, to).length === 0 && (exchanges === 0 || !isLooping())) return undefined;
    return `${from.name} and ${to.name} keep answering each other, so they are paused until the person retries or cancels this message.`;
  }

  /** Tells the person, once for each pause. */
  report(from: Agent, to: Agent, paused: StoredMessage): void {
    if (this.pausedBetween(from, to).length > 1) return;
    const message = `${from.name} and ${to.name} keep answering each other, so they are paused. To let them go on: rz retry ${paused.id}`;
    this.store.messages.add({
      ...between({ ...theHub, party: agentParty(to.id) }, person),
      session_id: to.session_id,
      kind: { kind: 'error', body: { message } },
      state: 'delivered',
      unread: 1,
    });
  }

  release({ sender, recipient }: StoredMessage): void {
    const { agents, messages } = this.store;
    const [from, to] = [agents.get(agentIdOf(sender)), agents.get(agentIdOf(recipient))];
    if (!to) return;
    agents.update(to, { attended_at: this.clock.now() });
    for (const { id } of from ? this.pausedBetween(from, to) : [])
      messages.update(id, { state: 'queued', reason: null, step: 'waiting' });
  }

  private pausedBetween(a: Agent, b: Agent): StoredMessage[] {
    const pausedFrom = (from: Agent, to: Agent) =>
      this.store.messages
        .pendingFor(agentParty(to.id), 'paused')
        .filter(({ sender }) => sender === agentParty(from.id));
    return [...pausedFrom(a, b), ...pausedFrom(b, a)];
  }
}
