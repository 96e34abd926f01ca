import { EventEmitter } from 'node:events';
import { isDeepStrictEqual } from 'node:util';
import type { Clock } from '../base/clock';
import type { Agent } from '../base/store/agents';
import type { Store } from '../base/store/store';
import { reduce } from './reduce';
import type { Effect, OwnHappening, PromptOrigin, StateEvent } from './state-event';

/** The one owner of agents' state. Listeners to `effect` run inside the transaction that stores it. */
export class AgentStates extends EventEmitter<{ effect: [Agent, Effect] }> {
  constructor(
    private readonly clock: Clock,
    private readonly store: Store,
    private readonly originOf: (agent: Agent, prompt: string) => PromptOrigin,
  ) {
    super();
  }

  /** Something that the hub has just done or seen. */
  note(agent: Agent, ...happenings: OwnHappening[]): void {
    const at = this.clock.now();
    this.apply(
      agent,
      happenings.map((happening) => ({ ...happening, at, source: 'hub' })),
    );
  }

  /** All or none: if the store fails, nothing has changed. */
  apply(agent: Agent, events: StateEvent[]): void {
    if (events.length === 0) return;
    this.store.transaction(() => {
      for (const event of events) {
        const origin = event.type === 'prompt' ? this.originOf(agent, event.text) : {};
        const { state, effects } = reduce(agent, { ...event, ...origin });
        const changes = Object.entries(state).filter(
          ([key, value]) => !isDeepStrictEqual(value, agent[key as keyof Agent]),
        );
        if (changes.length > 0) this.store.agents.saveState(agent, Object.fromEntries(changes));
        for (const effect of effects) this.emit('effect', agent, effect);
      }
    });
  }
}
