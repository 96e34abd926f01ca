import type { AskedDialog } from '../../base/store/agent-state';
import type { Line } from '../screen/lines';
import { stamped, type AgentEvent, type Happening } from '../shared/events';
import type { LinkContext } from '../shared/link';
import type { Call } from './dialogs';
import type { Hooks } from './hooks';
import { dialogOn, dialogUnseen, type Waiting } from './open-dialog';
import { boxOn } from './screen';

const DRAWN_WITHIN_MS = 3000;

/** Opens and closes its dialogs. Nothing but the screen tells that the person has answered one. */
export class DialogWatch {
  /** Set from the hook that tells of a dialog until that is drawn. */
  private askedAt: number | undefined;
  private wasDrawn = false;
  private round = 0;

  constructor(
    private readonly context: Pick<LinkContext, 'agent' | 'clock'>,
    private readonly hooks: Pick<Hooks, 'asked'>,
    private readonly known: { calls: () => Call[]; readPlan: Waiting['readPlan'] },
  ) {}

  noteAsked(): void {
    this.askedAt = this.context.clock.now();
  }

  readScreen(lines: Line[]): Happening[] {
    if (this.wasDrawn && boxOn(lines)) return this.close();
    const dialog = this.context.agent.turn.phase === 'idle' ? undefined : dialogOn(lines, this.waiting());
    if (!dialog) return [];
    this.wasDrawn = true;
    this.askedAt = undefined;
    return this.inPlaceOfOthers(dialog);
  }

  /** Tells of a dialog that the screen has not shown in time. */
  poll(lastScreen: Line[]): AgentEvent[] {
    const now = this.context.clock.now();
    if (this.askedAt === undefined || now - this.askedAt < DRAWN_WITHIN_MS) return [];
    this.askedAt = undefined;
    const isAsking = this.hooks.asked.length > 0 && this.context.agent.turn.phase !== 'idle';
    const dialog = isAsking && !boxOn(lastScreen) ? dialogUnseen(this.waiting()) : undefined;
    return stamped(dialog ? this.inPlaceOfOthers(dialog) : [], 'hook', now);
  }

  async whileAnswered(answer: () => Promise<void>): Promise<void> {
    const [call, other] = this.hooks.asked;
    await answer();
    if (!other) this.hooks.asked = this.hooks.asked.filter((each) => each !== call);
    this.round++;
  }

  private waiting(): Waiting {
    return { calls: this.known.calls(), round: this.round, readPlan: this.known.readPlan };
  }

  private inPlaceOfOthers(dialog: AskedDialog): Happening[] {
    const { dialogs = [] } = this.context.agent;
    if (dialogs.some(({ key }) => key === dialog.key)) return [];
    return [...dialogs.map(({ key }) => ({ type: 'dialog-closed', key }) as const), { type: 'dialog', dialog }];
  }

  /** Its input box is back. A call that it has asked about since then is not drawn yet. */
  private close(): Happening[] {
    this.wasDrawn = false;
    this.round++;
    this.hooks.asked = this.askedAt === undefined ? [] : this.hooks.asked.slice(-1);
    return [{ type: 'dialog-closed' }];
  }
}
