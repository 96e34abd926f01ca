import type { ScreenRules } from '../../../config/screen-rules';
import { findInputBox } from '../screen/input-box';
import type { Line } from '../screen/lines';
import { readScreen } from '../screen/read-screen';

export const screenRules: ScreenRules = {
  input: {
    prompt: /^ [>*] /,
    // In vim mode the footer's headings are indented too.
    continuation: /^ {3}(?! {6,}\S.* {4})|^$/,
    above: /^─{8}/,
    above_within: 5,
    may_be_cut: true,
  },
  header_lines: 4,
  footer_lines: 5,
  placeholder: /^\s*(?:Type your message|Press '(?:i|Esc)' for (?:INSERT|NORMAL) mode)/,
  collapsed_paste: /\[Pasted Text: \d+ (?:lines|chars)(?: #\d+)?\]/,
  working: /^ [⠁-⣿] /mu,
  // The spinner's row is above the frame, where a small pane cuts it off. The top row of such a pane is earlier output.
  idle: /^(?:(?!─{8}).*\n){2,4}─{8}/u,
  // An answered question of trust stays on the screen while it restarts.
  dialog:
    /^ ?│ (?:● +\S|Enter to s(?:elect|ubmit) ·).*\n(?: ?│.*\n){0,14} ?╰─+╯(?:\n(?!.* is restarting ).*){0,4}$(?![^])/mu,
  choices: { top: /^ ?╭─/, mark: '●' },
  live_area: /^─{8}.*\n.*\n|^ ?╰─+╯(?:\n.*){0,1}$(?![^])/mu,
  title: { working: /^[✦⏲] /u, dialog: /^✋ /u, idle: /^◇ /u },
};

/** The rows around the input box. */
interface Box {
  above: string[];
  footer: string[];
}

export function boxOn(lines: Line[]): Box | undefined {
  const box = readScreen(lines, screenRules).shows === 'input' ? findInputBox(lines, screenRules.input) : undefined;
  const rows = lines.map(({ text }) => text);
  return box && { above: rows.slice(0, box.top + box.frame.length), footer: rows.slice(box.end) };
}

const modeSigns = {
  auto_edit: /^ auto-accept edits /,
  plan: /^ plan \S+ to manual/,
  yolo: /^ YOLO /,
  default: /^ \S+ to accept edits/,
};

/** In the words of `--approval-mode` and `--model`. */
export function factsOn({ above, footer }: Box): { mode?: string; model?: string } {
  const frame = above.slice(-4);
  const mode = Object.entries(modeSigns).find(([, sign]) => frame.some((row) => sign.test(row)))?.[0];
  const shown = /(?:^| {2}) ?(gem(?:ini|ma)-\d[\w.-]*\w|Auto)(?: \(.*\))?(?: {2}|$)/.exec(footer.at(-1) ?? '')?.[1];
  return { mode, model: shown?.replace('Auto', 'auto') };
}

/** The rows inside the dialog at the end of the screen, as far as the pane shows them. */
function dialogRows(lines: Line[]): string[] {
  const rows = lines.map(({ text }) => text);
  const end = rows.findLastIndex((row) => /^ ?╰─+╯$/.test(row));
  if (end < 0 || end < rows.length - 3 || boxOn(lines)) return [];
  const start = rows.findLastIndex((row, index) => index < end && !/^ ?│/.test(row));
  return rows.slice(start + 1, end).map((row) => row.replace(/^ ?│ ?| *[│█▄▀]*$/g, ''));
}

/** Every choice of a tool's permission dialog. Undefined if the screen shows none, or not all. */
export function permissionChoicesOn(lines: Line[]): string[] | undefined {
  const rows = dialogRows(lines);
  const first = rows.findLastIndex((row) => /^[● ] 1\. Allow once$/.test(row));
  const numbered = first < 0 ? [] : rows.slice(first).flatMap((row) => /^[● ] \d\. (.+)/.exec(row)?.[1] ?? []);
  return numbered.at(-1)?.startsWith('No') ? numbered : undefined;
}

/** Whether it shows a question, or a plan to approve. */
export const showsForm = (lines: Line[]): boolean =>
  dialogRows(lines).some((row) => /^Enter to s(?:elect|ubmit) ·/.test(row));

/** What the dialog of a usage limit says. The turn waits there for the person. */
export function usageLimitOn(lines: Line[]): string | undefined {
  const rows = dialogRows(lines).filter((row) => /^(?:Usage limit reached for|Access resets at) /.test(row));
  return rows.length > 0 && selectionOn(lines) && !permissionChoicesOn(lines) && !showsForm(lines)
    ? rows.join(' ')
    : undefined;
}

export const showsReview = (lines: Line[]): boolean => /to edit answers/.test(dialogRows(lines).slice(-2).join(' '));

export interface Selection {
  /** Undefined for the row "Done", which has no number. */
  index: number | undefined;
  isTicked: boolean;
  label: string;
}

export function selectionOn(lines: Line[]): Selection | undefined {
  const row = dialogRows(lines).findLast((each) => each.startsWith('● '));
  const match = /^● +(?:(\d+)\.)? *(?:\[([x ])\])? *(.*)/.exec(row ?? '');
  if (!match) return undefined;
  const [, number, tick, label = ''] = match;
  return { index: number === undefined ? undefined : Number(number) - 1, isTicked: tick === 'x', label };
}

/** What the field of a question that has no choices shows. */
export const textFieldOn = (lines: Line[]): string | undefined =>
  dialogRows(lines)
    .findLast((row) => row.startsWith('>'))
    ?.slice(2);

/** The error below the last prompt. */
export function apiErrorOn({ above }: Box): string | undefined {
  const sincePrompt = above.slice(above.findLastIndex((row) => /^ ?> /.test(row)) + 1);
  return /^✕ (\[API Error.*(?:\n +\S.*)*)/m.exec(sincePrompt.join('\n'))?.[1]?.replace(/\n +/g, ' ');
}
