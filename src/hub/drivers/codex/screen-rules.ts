import type { ScreenRules } from '../../../config/screen-rules';

const SIGNS_OF_WORK = [
  /· \S+ to interrupt|^ {2}\S+ to interrupt(?: {2}|$(?![^]))|tab to queue/,
  // While no text streams, the sign is above the box, and the footer looks idle.
  /^\S.*\(\d[\dhms ]* • \S+ to interrupt\)/,
  // As it loads, it shows a box that submits nothing yet, with a footer of this hint alone.
  /^(?! {2}\S).*\n {2}\? for shortcuts$(?![^])/,
];

export const screenRules: ScreenRules = {
  // Where the terminal tells it its colours, it draws a shaded box in the place of the rules.
  input: {
    prompt: /^›\s?/u,
    continuation: /^ {2}|^$/,
    above: /^─/,
    below: /^─{8}/,
    shaded: { sparkle: /[⠁⠂⠄⠈⠐⠠⡀⢀]/u },
  },
  collapsed_paste: /\[Pasted Content \d+ chars\](?: #\d+)?/,
  header_lines: 3,
  working: new RegExp(SIGNS_OF_WORK.map(({ source }) => source).join('|'), 'm'),
  // An earlier prompt is shaded like the box, and this notice takes the box's place.
  other_mode: /^ +\S+ +This conversation is open in another app/mu,
  idle: /\? for shortcuts/,
  dialog: /^ {0,2}› \d+\. .*\n(?:.*\n){0,12}.*enter.*esc.*(?:\n.*){0,2}$(?![^])/imu,
  // Its dialogs have no frame, but unlike the transcript they are indented.
  choices: {
    top: /^\S/,
    heading: /^ {2}(?:Would you like|Allow the|Folder access)/,
    cut: /\[… \d+ lines?\]/u,
    mark: '›',
  },
  title: { working: /^[⠁-⣿] /u, dialog: /^\[ . \] Action Required/u },
};
