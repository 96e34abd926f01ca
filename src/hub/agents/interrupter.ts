// Two Escapes in one read are taken for a single Alt+Escape.
import { RzError } from '../../protocol/errors';
import type { Agent } from '../base/store/agents';
import { agentParty } from '../base/store/party';
import type { DeliveryParts } from '../delivery/attempt';
import { withTrueBox } from '../delivery/box-text';
import { clearBox, holdsRestoredPrompt } from '../delivery/restored-prompt';

const BETWEEN_KEYS_MS = 150;
const INTERRUPT_WAIT_MS = 8000;

/** Stops an agent's turn: through its CLI where that is possible, and else by keys. */
export class Interrupter {
  constructor(private readonly parts: DeliveryParts) {}

  /** False if there was no turn to stop. */
  async interrupt(agent: Agent): Promise<boolean> {
    const { parts } = this;
    const { clock, zellij, roster, observer, links, states } = parts;
    const party = agentParty(agent.id);
    const { status, occupant } = await observer.look(party);
    if (status === 'needs-input')
      throw new RzError(
        'refused',
        `${agent.name} is showing a dialog, which the key would answer: answer it in its pane.`,
      );
    if (!('backend' in occupant) || (occupant.holds === 'cli' && status !== 'working')) return false;

    const link = links.of(agent);
    if (!(await link?.interrupt?.())) {
      for (const [index, keys] of (
        link?.ownKeys?.()?.interrupt_keys ?? occupant.backend.typing.interrupt_keys
      ).entries()) {
        if (index > 0) await clock.sleep(BETWEEN_KEYS_MS);
        const address = roster.paneAddressOf(party);
        if (address) await zellij.require().type(address, keys);
      }
    }
    if (occupant.holds !== 'cli') return true;

    states.note(agent, { type: 'interrupt-sent' });
    const seen = await observer.lookUntil(party, INTERRUPT_WAIT_MS, (next) => next.status !== 'working');
    if (seen.status === 'working')
      throw new RzError(
        'timeout',
        `${agent.name} is still working after its interrupt key: look at its pane, or use "rz restart".`,
      );
    const withBox = await withTrueBox(seen, link);
    if (holdsRestoredPrompt(parts, agent, withBox)) await clearBox(parts, agent, occupant.backend);
    return true;
  }
}
