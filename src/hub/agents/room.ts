import { RzError } from '../../protocol/errors';
import type { Settings } from '../base/settings';
import type { Agent } from '../base/store/agents';
import type { Store } from '../base/store/store';

/** Refuses to run this agent when `max_agents` others run. */
export function checkRoomFor(store: Store, settings: Settings, { id, cwd }: Agent): void {
  // A project's config can lower the cap, but only the person's own can raise it.
  const cap = Math.min(settings.for(cwd).max_agents, settings.for(undefined).max_agents);
  const others = store.agents.all().filter((other) => other.id !== id && other.life === 'running' && !other.adopted);
  if (others.length < cap) return;
  throw new RzError(
    'limit',
    `The limit of ${cap} running agents is reached: close one, or raise max_agents in ${settings.userConfig}.`,
  );
}
