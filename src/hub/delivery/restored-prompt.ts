import type { Paths } from '../../common/paths';
import type { Agent } from '../base/store/agents';
import { agentParty } from '../base/store/party';
import type { Store } from '../base/store/store';
import type { ZellijAccess } from '../base/zellij-access';
import type { Backend } from '../drivers/shared/backend';
import type { Roster } from '../roster/roster';
import type { Links } from '../state/links';
import type { Observation } from '../state/observer';
import { boxHolds, draftIn } from './box-text';
import { keystrokesFor } from './keystrokes';

export const CLEAR_LINE = '\x15';

interface Parts {
  paths: Paths;
  store: Store;
  zellij: ZellijAccess;
  roster: Roster;
  links: Links;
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

export async function clearBox({ zellij, roster, links }: Parts, agent: Agent, { typing }: Backend): Promise<void> {
  const link = links.of(agent);
  const box = link?.inputBox?.();
  if (box) return box.clear();
  const address = roster.paneAddressOf(agentParty(agent.id));
  if (address) await zellij.require().type(address, link?.ownKeys?.()?.clear_keys ?? typing.clear_keys ?? CLEAR_LINE);
}
