import { RzError } from '../../protocol/errors';
import type { Key } from '../../protocol/keys';
import type { Agent } from '../base/store/agents';
import { agentParty } from '../base/store/party';
import type { ZellijAccess } from '../base/zellij-access';
import type { Roster } from '../roster/roster';
import type { ScreenDialog } from '../state/look';
import type { Observation, Observer } from '../state/observer';

export const bytesOf: Record<Exclude<Key, 'mode'>, string> = {
  escape: '\x1b',
  enter: '\r',
  up: '\x1b[A',
  down: '\x1b[B',
  right: '\x1b[C',
  left: '\x1b[D',
};

const SHOW_WITHIN_MS = 5000;
const REDRAW_MS = 2000;

/** Answers a dialog as the person would, with keys. */
export class DialogKeys {
  constructor(
    private readonly zellij: ZellijAccess,
    private readonly roster: Roster,
    private readonly observer: Observer,
  ) {}

  /** Moves the selection a step at a time, and presses each key only on a fresh screen that shows the same dialog. */
  async choose(agent: Agent, shown: ScreenDialog, wanted: number): Promise<void> {
    const { id, choices, layout } = shown;
    const back = layout === 'row' ? bytesOf.left : bytesOf.up;
    const on = layout === 'row' ? bytesOf.right : bytesOf.down;
    for (let steps = 0, { selected } = shown; selected !== wanted; steps++) {
      await this.press(agent, wanted < selected ? back : on);
      const moved = sameAs(
        id,
        await this.lookUntil(agent, (next) => next?.id !== id || next.selected !== selected),
        agent,
      );
      if (moved.selected === selected || steps > choices.length)
        throw new RzError(
          'timeout',
          `The selection in the dialog of ${agent.name} did not move: answer it in its pane.`,
        );
      selected = moved.selected;
    }
    const answeredAt = agent.turn.at;
    await this.press(agent, bytesOf.enter);
    // The next dialog may say just the same, and come too soon for a look in between.
    if ((await this.lookUntil(agent, (next) => next?.id !== id || agent.turn.at !== answeredAt))?.id !== id) return;
    if (agent.turn.at === answeredAt)
      throw new RzError('timeout', `Enter was pressed, but ${agent.name} still shows the dialog: check its pane.`);
    this.observer.forgetDialog(agentParty(agent.id));
  }

  /** Undefined if the screen shows none, after the time that it takes to draw one. */
  async onScreen(agent: Agent): Promise<ScreenDialog | undefined> {
    return (await this.observer.lookUntil(agentParty(agent.id), REDRAW_MS, (seen) => seen.screenDialog !== undefined))
      .screenDialog;
  }

  async press(agent: Agent, keys: string): Promise<void> {
    const address = this.roster.paneAddressOf(agentParty(agent.id));
    if (!address) throw new RzError('refused', `${agent.name} has no pane any more.`);
    await this.zellij.require().type(address, keys);
  }

  private async lookUntil(agent: Agent, isEnough: (dialog: ScreenDialog | undefined) => boolean) {
    const isOver = ({ at, stillSince, reading, screenDialog }: Observation) => {
      const mayBeHalfDrawn =
        (reading?.shows === 'unknown' || reading?.shows === 'scrollback') && at - stillSince < REDRAW_MS;
      return !mayBeHalfDrawn && isEnough(screenDialog);
    };
    return (await this.observer.lookUntil(agentParty(agent.id), SHOW_WITHIN_MS, isOver)).screenDialog;
  }
}

export function sameAs<T extends { id: string }>(id: string | undefined, dialog: T | undefined, { name }: Agent): T {
  if (!dialog) throw new RzError('stale-dialog', `${name} is not showing a dialog now, so nothing was chosen.`);
  if (id !== undefined && dialog.id !== id)
    throw new RzError('stale-dialog', `${name} is showing another dialog now, so nothing was chosen.`);
  return dialog;
}
