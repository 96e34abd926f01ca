import { setTimeout as sleep } from 'node:timers/promises';
import { RzError } from '../../protocol/errors';
import type { Key } from '../../protocol/keys';
import type { Output, Request } from '../../protocol/operations';
import { oneLine } from '../../common/text';
import type { Core } from '../base/core';
import type { Roster } from '../roster/roster';
import type { Observer, OpenDialog } from '../state/observer';
import type { Agent } from '../base/store/agents';
import { agentParty } from '../base/store/party';

const bytesOf: Record<Exclude<Key, 'mode'>, string> = {
  escape: '\x1b',
  enter: '\r',
  up: '\x1b[A',
  down: '\x1b[B',
  right: '\x1b[C',
  left: '\x1b[D',
};

const SHOW_WITHIN_MS = 5000;
const REDRAW_MS = 2000;

/** Presses keys in an agent's pane for the person. */
export class Answerer {
  private readonly answering = new Set<Agent>();

  constructor(
    private readonly core: Core,
    private readonly roster: Roster,
    private readonly observer: Observer,
  ) {}

  async press(agent: Agent, key: Key): Promise<void> {
    const { occupant } = await this.observer.look(agentParty(agent.id));
    if (occupant.holds === 'nothing')
      throw new RzError('refused', `${agent.name} is not running, so no key was pressed: resume it first.`);
    const { typing } = 'backend' in occupant ? occupant.backend : this.core.settings.backendOf(agent);
    const keys = key === 'mode' ? typing.mode_keys : bytesOf[key];
    if (keys === undefined) throw new RzError('refused', `${agent.name} has no key that switches its mode.`);
    await this.type(agent, keys);
  }

  /** Moves the selection a step at a time, and presses each key only on a fresh screen that shows the same dialog. */
  async answer(agent: Agent, request: Request<'agent.answer'>): Promise<Output<'agent.answer'>> {
    if (this.answering.has(agent))
      throw new RzError('refused', `The dialog of ${agent.name} is being answered already.`);
    this.answering.add(agent);
    try {
      let dialog = sameAs(request.dialog_id, await this.look(agent), agent);
      const wanted = indexOf(request.choice, dialog, agent);
      const { id, text, choices, layout } = dialog;
      const [back, on] = layout === 'row' ? [bytesOf.left, bytesOf.right] : [bytesOf.up, bytesOf.down];
      for (let steps = 0; dialog.selected !== wanted; steps++) {
        const { selected } = dialog;
        await this.type(agent, wanted < selected ? back : on);
        dialog = sameAs(
          id,
          await this.lookUntil(agent, (next) => next?.id !== id || next.selected !== selected),
          agent,
        );
        if (dialog.selected === selected || steps > choices.length)
          throw new RzError(
            'timeout',
            `The selection in the dialog of ${agent.name} did not move: answer it in its pane.`,
          );
      }
      await this.type(agent, bytesOf.enter);
      const answeredAt = agent.turn.at;
      // The next dialog may say just the same, and come too soon for a look in between.
      if ((await this.lookUntil(agent, (next) => next?.id !== id || agent.turn.at !== answeredAt))?.id === id) {
        if (agent.turn.at === answeredAt)
          throw new RzError('timeout', `Enter was pressed, but ${agent.name} still shows the dialog: check its pane.`);
        this.observer.forgetDialog(agentParty(agent.id));
      }
      return { text, choice: choices[wanted] ?? '' };
    } finally {
      this.answering.delete(agent);
    }
  }

  private async look(agent: Agent): Promise<OpenDialog | undefined> {
    for (const giveUpAt = Date.now() + REDRAW_MS; ; await sleep(30)) {
      const { dialog, reading } = await this.observer.look(agentParty(agent.id));
      const mayBeHalfDrawn = reading?.shows === 'unknown' || reading?.shows === 'scrollback';
      if (!mayBeHalfDrawn || Date.now() > giveUpAt) return dialog;
    }
  }

  private async lookUntil(agent: Agent, isEnough: (dialog: OpenDialog | undefined) => boolean) {
    for (const giveUpAt = Date.now() + SHOW_WITHIN_MS; ; await sleep(30)) {
      const dialog = await this.look(agent);
      if (isEnough(dialog) || Date.now() > giveUpAt) return dialog;
    }
  }

  private async type(agent: Agent, keys: string): Promise<void> {
    const address = this.roster.paneAddressOf(agentParty(agent.id));
    if (!address) throw new RzError('refused', `${agent.name} has no pane any more.`);
    await this.core.zellij.require().type(address, keys);
  }
}

function sameAs(id: string | undefined, dialog: OpenDialog | undefined, { name }: Agent): OpenDialog {
  if (!dialog) throw new RzError('stale-dialog', `${name} is not showing a dialog now, so nothing was chosen.`);
  if (id !== undefined && dialog.id !== id)
    throw new RzError('stale-dialog', `${name} is showing another dialog now, so nothing was chosen.`);
  return dialog;
}

/** By its number, its words, or a start of them that only one choice has. */
function indexOf(choice: string, { choices }: OpenDialog, { name }: Agent): number {
  if (choices.length === 0)
    throw new RzError('refused', `The choices in the dialog of ${name} cannot be read: answer it in its pane.`);
  const [labels, wanted] = [choices.map((label) => label.toLowerCase()), choice.toLowerCase()];
  const starting = labels.flatMap((label, index) => (label.startsWith(wanted) ? [index] : []));
  const byWords = labels.includes(wanted) ? labels.indexOf(wanted) : starting.length === 1 ? starting[0] : undefined;
  const index = /^\d+$/.test(choice) ? Number(choice) - 1 : byWords;
  if (index !== undefined && choices[index] !== undefined) return index;
  const offered = choices.map((label, at) => `${at + 1} for "${oneLine(label, 60)}"`).join(', ');
  throw new RzError('usage', `"${oneLine(choice, 40)}" does not name one choice: give ${offered}.`);
}
