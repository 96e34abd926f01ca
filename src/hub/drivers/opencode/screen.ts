import type { ScreenRules } from '../../../config/screen-rules';
import type { Line } from '../screen/lines';

const FOOT = /╹▀+/u;
const LOGO_FOOT = /^ *▀▀▀▀ █▀▀▀ [▀ ]+$/u;

export const screen: ScreenRules = {
  input: { bar: '┃', foot: FOOT },
  // The first screen has its box in the middle, with tips below.
  footer_lines: 8,
  placeholder: /^Ask anything/,
  collapsed_paste: /\[Pasted ~\d+ lines\]/,
  working: /^\s*[⬝■]{3}|esc (?:again to )?interrupt/mu,
  other_mode: /exit shell mode/,
  // A small pane shows only the top of a dialog.
  dialog:
    /^ *┃ .*(?:enter (?:confirm|submit)|esc dismiss).*(?:\n.*){0,3}$(?![^])|^ *┃ +△ Permission required.*(?:\n *┃.*)*$(?![^])/mu,
  choices: { top: /^(?! *┃)/, row: /Allow once {3}Allow always {3}Reject|Confirm {3}Cancel/ },
  cursor_in_box: true,
};

/** The agent that is selected, which the last row of the input box names with capitals. */
export function modeOn(lines: Line[]): string | undefined {
  const row = lines[lines.findLastIndex(({ text }) => FOOT.test(text)) - 1]?.text ?? '';
  return /^ *┃ {2}([\w-]+)(?: auto)? · /u.exec(row)?.[1]?.toLowerCase();
}

/** In a small pane the logo leaves no room for the first screen's box, and the folder's name is drawn over its text. */
export const showsCutFirstScreen = (lines: Line[]): boolean =>
  lines.some(({ text }) => LOGO_FOOT.test(text)) && !lines.some(({ text }) => FOOT.test(text));
