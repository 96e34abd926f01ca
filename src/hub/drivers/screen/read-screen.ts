import type { ScreenRules } from '../../../config/screen-rules';
import { findInputBox } from './input-box';
import { textOfLines, type Line } from './lines';

export type Reading =
  | { shows: 'dialog' }
  | { shows: 'unknown' }
  /** Only earlier output: the person has scrolled up. */
  | { shows: 'scrollback' }
  | {
      shows: 'input';
      /** Empty when nothing is typed. */
      draft: string;
      /** `unsure`: no sign of work, but this screen might not show one. */
      activity: 'working' | 'idle' | 'unsure';
      /** False when keys would go somewhere else, such as a menu drawn over the screen. */
      hasFocus: boolean;
    };

export type TitleSignal = 'working' | 'dialog' | 'idle';

const DIALOG_LINES = 40;

/** Looks only at the live input area, or at a dialog in its place, so that nothing the agent prints can mislead it. */
export function readScreen(lines: Line[], rules: ScreenRules, cursorRow?: number): Reading {
  const box = findInputBox(lines, rules.input);
  const footer = box ? lines.slice(box.end).filter(isWritten) : lines.slice(-DIALOG_LINES);
  if (rules.dialog?.test(textOfLines(footer.filter(isWritten)))) return { shows: 'dialog' };
  if (!box && rules.live_area?.test(textOfLines(lines.filter(isWritten))) === false && lines.length > 0)
    return { shows: 'scrollback' };
  if (!box || footer.length > (rules.footer_lines ?? 6)) return { shows: 'unknown' };

  const header = lines.slice(Math.max(box.top - (rules.header_lines ?? 0), 0), box.top);
  const hints = textOfLines([...header, ...box.frame, ...footer]);
  if (rules.other_mode?.test(hints)) return { shows: 'unknown' };

  const typed = box.content
    .map(({ bright }) => bright)
    .join('\n')
    .trim();
  return {
    shows: 'input',
    draft: rules.placeholder?.test(typed) ? '' : typed,
    activity: rules.working.test(hints) ? 'working' : (rules.idle?.test(hints) ?? true) ? 'idle' : 'unsure',
    hasFocus: !rules.cursor_in_box || (cursorRow !== undefined && cursorRow >= box.top),
  };
}

export function readTitle(title: string, rules: ScreenRules): TitleSignal | undefined {
  return (['dialog', 'working', 'idle'] as const).find((signal) => rules.title?.[signal]?.test(title));
}

const isWritten = ({ text }: Line): boolean => text !== '';
