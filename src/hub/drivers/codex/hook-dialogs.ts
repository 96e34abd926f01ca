import type { AskedDialog } from '../../base/store/agent-state';
import type { Line } from '../screen/lines';
import { readDialog } from '../screen/read-dialog';
import type { Reading } from '../screen/read-screen';
import type { Happening } from '../shared/events';
import { screenRules } from './screen-rules';

const DRAWN_WITHIN_MS = 2000;
const LAST_CHOICE = /\(esc\)$|^No, and tell Codex|^Cancel\b/;

/**
 * The hook for a permission fires before the dialog is drawn, and also where a reviewer or the person's own hook
 * then decides. So its dialog is kept back until the screen shows one, and takes its choices from there.
 */
export class HookDialogs {
  private waiting: { dialog: AskedDialog; since: number } | undefined;

  keepBack(happenings: Happening[], now: number): Happening[] {
    return happenings.filter((happening) => {
      if (['prompt', 'outcome', 'turn-ended'].includes(happening.type)) this.waiting = undefined;
      if (happening.type !== 'dialog' || happening.dialog.kind !== 'permission') return true;
      this.waiting = { dialog: happening.dialog, since: now };
      return false;
    });
  }

  release(lines: Line[], { shows }: Reading, now: number): Happening[] {
    if (!this.waiting || shows === 'input') return [];
    const { dialog, since } = this.waiting;
    const { choices } = readDialog(lines, '', screenRules.choices);
    const isWhole = shows === 'dialog' && LAST_CHOICE.test(choices.at(-1) ?? '');
    if (!isWhole && now - since < DRAWN_WITHIN_MS) return [];
    this.waiting = undefined;
    const parts = dialog.parts.map((part) => ({ ...part, choices: isWhole ? choices : [] }));
    return [{ type: 'dialog', dialog: { ...dialog, parts } }];
  }
}
