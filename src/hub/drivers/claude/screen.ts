import type { ScreenRules } from '../../../config/screen-rules';
import { findInputBox } from '../screen/input-box';
import { textOfLines, type Line } from '../screen/lines';
import { readDialog } from '../screen/read-dialog';

export const screenRules: ScreenRules = {
  input: { prompt: /^❯\s?/u, continuation: /^ {2}|^$/, above: /^─/, below: /^─{8}/ },
  footer_lines: 14,
  collapsed_paste: /\[Pasted text #\d+(?: \+\d+ lines?)?\]/,
  working: /esc to interrupt/,
  // A draft, a status line or a small pane takes the working hint away too, so idle needs its own.
  idle: /\? for shortcuts/,
  other_mode: /enter to (?:return|open)|search prompts:/,
  dialog: /^ {1,4}❯ \S.*\n(?:.*\n){0,12}.*(?:esc|Esc) to \w+.*(?:\n.*){0,2}$(?![^])/mu,
  choices: { top: /^[─▔]{8}/, mark: '❯' },
  // After a crash it leaves the alternate screen, and can be scrolled. Its box and all its dialogs have a rule.
  live_area: /^ *[─▔╌]{8}.*\n.*\n/mu,
  title: { working: /^[◐◑] /u, idle: /^✳ /u },
};

const modes = {
  'manual mode': 'default',
  'accept edits': 'acceptEdits',
  'plan mode': 'plan',
  'auto mode': 'auto',
  'bypass permissions': 'bypassPermissions',
  "don't ask": 'dontAsk',
};

export const showsInputBox = (lines: Line[]): boolean => findInputBox(lines, screenRules.input) !== undefined;

/** As settings spell it. The last match counts, since the person's status line is above Claude's own. */
export function modeOn(lines: Line[]): string | undefined {
  const box = findInputBox(lines, screenRules.input);
  const footer = box ? textOfLines(lines.slice(box.end)) : '';
  const label = [...footer.matchAll(/[⏸⏵] ([a-z' ]+?) on\b/gu)].at(-1)?.[1];
  return Object.entries(modes).find(([shown]) => shown === label)?.[1];
}

/** Whether the conversation ends in the line that Claude prints after a turn, such as "✻ Baked for 3s". */
export function showsFinishedTurn(lines: Line[]): boolean {
  const box = findInputBox(lines, screenRules.input);
  const last = lines.slice(0, box?.top ?? 0).findLast(({ text }) => /^\S/.test(text));
  return /^✻ \p{L}+ for \d+[hms]/u.test(last?.text ?? '');
}

/** The choices of a permission dialog, if the pane has room for all of them. */
export function permissionChoicesOn(lines: Line[]): string[] | undefined {
  const { choices } = readDialog(lines, '', screenRules.choices);
  return choices[0]?.startsWith('Yes') && choices.at(-1)?.startsWith('No') ? choices : undefined;
}

/** The selected choice of a dialog, which is in view in a pane of any size. */
export function selectedChoiceOn(lines: Line[]): string | undefined {
  if (showsInputBox(lines)) return undefined;
  return lines.map(({ text }) => /^ {1,6}❯ +(?:\d+\. +)?(.*)/u.exec(text)?.[1]).findLast(Boolean);
}
