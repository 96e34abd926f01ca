import { neutraliseControls, oneLine } from '../common/text';
import { HINTS } from './script';

export interface DraftPart {
  text: string;
  /** A long paste shows as its length. */
  collapsed: boolean;
}

export interface DemoState {
  transcript: string[];
  draft: DraftPart[];
  working: boolean;
  question: string | undefined;
  isYesSelected: boolean;
}

const [BOLD, DIM, YELLOW, PLAIN] = ['\x1b[1m', '\x1b[2m', '\x1b[33m', '\x1b[0m'];
const PROMPT = 'demo> ';

/** The whole screen, with the cursor left in the input box. */
export function draw(
  { transcript, draft, working, question, isYesSelected }: DemoState,
  columns: number,
  rows: number,
): string {
  const width = Math.max(columns - 1, 20);
  const rule = DIM + '┄'.repeat(width) + PLAIN;
  const typed = draft.map(({ text, collapsed }) => (collapsed ? `[${text.length} characters]` : text)).join('');
  const box = PROMPT + typed.slice(-(width - PROMPT.length));
  const choices = isYesSelected ? ['> 1. Yes', '  2. No'] : ['  1. Yes', '> 2. No'];
  const live = question
    ? [
        rule,
        YELLOW + oneLine(`The demo agent wants to ${question}.`, width) + PLAIN,
        ...choices,
        `${BOLD}Allow it? (y/n)${PLAIN}`,
      ]
    : [rule, box, rule, working ? `${YELLOW}working (Esc stops)${PLAIN}` : `${DIM}ready (Ctrl+C quits)${PLAIN}`];
  const banner = [
    `${BOLD}rz demo agent${PLAIN}`,
    'This is a script, with no model behind it.',
    ...HINTS.map((hint) => `${DIM}  ${hint}${PLAIN}`),
    '',
  ];
  const history = transcript.flatMap((entry) => [...wrap(entry, width - 2).map((line) => `  ${line}`), '']);
  const lines = [...banner, ...history, ...live].slice(-Math.max(rows, live.length));
  const cursor = question ? '' : `\x1b[${lines.length - 2};${box.length + 1}H`;
  return `\x1b[H${lines.join('\x1b[K\r\n')}\x1b[J${cursor}`;
}

function wrap(text: string, width: number): string[] {
  const piece = new RegExp(`.{1,${width}}(?= |$)|.{1,${width}}`, 'gu');
  return neutraliseControls(text)
    .replaceAll('\t', '  ')
    .split('\n')
    .flatMap((line) => line.match(piece) ?? ['']);
}
