import type { Paths } from '../../common/paths';
import type { Agent } from '../base/store/agents';
import { agentParty } from '../base/store/party';
import type { Store } from '../base/store/store';
import type { ZellijAccess } from '../base/zellij-access';
import type { Backend } from '../drivers/shared/backend';
import type { Roster } from '../roster/roster';
import type { AgentStates } from '../state/agent-states';
import type { Links } from '../state/links';
import type { Observation, Observer } from '../state/observer';
import { boxHolds, draftIn } from './box-text';
import { keystrokesFor } from './keystrokes';

export const CLEAR_LINE = '\x15';
const REDRAW_MS = 2000;

interface Parts {
  paths: Paths;
  store: Store;
  zellij: ZellijAccess;
  roster: Roster;
  links: Links;
  states: AgentStates;
  observer: Observer;
}

/** Some CLIs put an interrupted prompt back into their box. If it is ours, untouched, it is no draft of the person's. */
export function holdsRestoredPrompt({ paths, store }: Parts, agent: Agent, seen: Observation): boolean {
  const { occupant, status } = seen;
  const message = store.messages.get(agent.interrupted_message_id);
  const draft = draftIn(seen);
  if (!draft || message?.source !== 'sent' || occupant.holds !== 'cli' || status !== 'idle') return false;
  return (
    draft === agent.typed_shown_as || boxHolds(draft, keystrokesFor(message, occupant.backend.typing, paths).text, {})
  );
}

/** Once for each prompt: in some CLIs the same key, pressed again, quits. */
export async function clearBox(
  { zellij, roster, links, states, observer }: Parts,
  agent: Agent,
  { typing }: Backend,
): Promise<void> {
  states.note(agent, { type: 'box-cleared' });
  const party = agentParty(agent.id);
  const link = links.of(agent);
  const box = link?.inputBox?.();
  const address = roster.paneAddressOf(party);
  if (box) await box.clear();
  else if (address)
    await zellij.require().type(address, link?.ownKeys?.()?.clear_keys ?? typing.clear_keys ?? CLEAR_LINE);
  await observer.lookUntil(party, REDRAW_MS, (seen) => !draftIn(seen));
}
