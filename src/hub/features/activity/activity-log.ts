import type { Activity, Usage } from '../../../protocol/activity';
import type { Clock } from '../../base/clock';
import type { Agent } from '../../base/store/agents';
import { agentIdOf, type Party } from '../../base/store/party';
import type { Store } from '../../base/store/store';
import type { Rows } from '../../state/rows';
import { stretchesOf } from './stretches';
import type { TokenCounter } from './token-counter';

const MAX_MOMENTS = 500;

/** Notes each change of an agent's status, and tells what a session has done. */
export class ActivityLog {
  private readonly noted = new WeakMap<Agent, string>();

  constructor(
    private readonly clock: Clock,
    private readonly store: Store,
    private readonly rows: Rows,
    private readonly tokenCounter: TokenCounter,
  ) {}

  review(agent: Agent): void {
    const { history } = this.store;
    const status = this.rows.statusOf(agent);
    const before = this.noted.get(agent) ?? history.between(agent.id, 'status', 0, Infinity, 1)[0]?.text;
    this.noted.set(agent, status);
    if (status === before) return;
    // A hook's event reaches us a moment after the work began.
    const at = status === 'working' && before === 'idle' ? this.startOfTurn(agent) : this.clock.now();
    history.add(agent.id, 'status', { at, text: status });
    if (before === 'working') void this.tokenCounter.catchUp(agent);
  }

  async usage(sessionId: string): Promise<Usage> {
    const { agents, history } = this.store;
    await Promise.all(agents.inSession(sessionId).map((agent) => this.tokenCounter.catchUp(agent)));
    const all = [...agents.inSession(sessionId), ...agents.closedIn(sessionId)].map(({ id, name, backend, life }) => ({
      id,
      name,
      backend,
      closed: life === 'closed',
      turns: history.count(id, 'turn'),
      tools: history.count(id, 'tool'),
      tokens: history.tokens([id]) ?? null,
    }));
    return {
      agents: all.filter(({ closed, turns, tokens }) => !closed || turns > 0 || tokens),
      tokens: history.tokens(all.map(({ id }) => id)) ?? null,
    };
  }

  async recent(sessionId: string, minutes: number): Promise<Activity> {
    const { agents, history, messages } = this.store;
    const usage = await this.usage(sessionId);
    const now = this.clock.now();
    const since = now - minutes * 60_000;
    const timelines = agents.inSession(sessionId).map(({ id }) => {
      const newest = history.between(id, 'status', since, Infinity, MAX_MOMENTS);
      const changes = newest.length < MAX_MOMENTS ? [...history.between(id, 'status', 0, since, 1), ...newest] : newest;
      return {
        agent: id,
        stretches: stretchesOf(changes, history.tokensSince(id, changes[0]?.at ?? now)),
        tools: history.between(id, 'tool', since, Infinity, MAX_MOMENTS),
      };
    });
    const idOf = (party: Party) => (party === 'person' ? null : agentIdOf(party));
    const talk = messages.traffic(sessionId, since).flatMap(({ sender, recipient, messages }) => {
      const [from, to] = [idOf(sender), idOf(recipient)];
      return from === undefined || to === undefined || from === to ? [] : [{ from, to, messages }];
    });
    return { now, usage, timelines, talk };
  }

  private startOfTurn({ id }: Agent): number {
    const { history } = this.store;
    const idleSince = history.between(id, 'status', 0, Infinity, 1)[0]?.at ?? 0;
    return history.between(id, 'turn', idleSince, Infinity, 1)[0]?.at ?? this.clock.now();
  }
}
