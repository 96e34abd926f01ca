import type { BarBoxRules, PromptBoxRules } from '../../../config/screen-rules';
import type { Line } from './lines';

export interface InputBox {
  /** The index of its first line, frame included, and of the first line after it. */
  top: number;
  end: number;
  /** What it holds, without its frame. */
  content: Line[];
  /** Parts of its frame that may say something about the mode. */
  frame: Line[];
}

const CUT_ROWS = 14;

export function findInputBox(lines: Line[], rules: PromptBoxRules | BarBoxRules): InputBox | undefined {
  return 'prompt' in rules ? (findPromptBox(lines, rules) ?? findCutBox(lines, rules)) : findBarBox(lines, rules);
}

function findPromptBox(lines: Line[], rules: PromptBoxRules): InputBox | undefined {
  const start = lines.findLastIndex(({ text }) => rules.prompt.test(`${text} `));
  const first = lines[start];
  if (!first) return undefined;
  if (rules.shaded && first.shade !== undefined && lines[start - 1]?.shade === first.shade)
    return findShadedBox(lines, start - 1, rules);

  const reach = Math.max(start - (rules.above_within ?? 1), 0);
  const top = rules.above
    ? lines.findLastIndex(({ text }, index) => index >= reach && index < start && rules.above?.test(text))
    : start;
  if (top < 0) return undefined;

  let end = start + 1;
  while (end < lines.length && rules.continuation?.test(lines[end]?.text ?? '')) end++;
  if (rules.below && !rules.below.test(lines[end]?.text ?? '')) return undefined;

  return {
    top,
    end: rules.below ? end + 1 : end,
    content: withoutPrompt(lines.slice(start, end), rules),
    frame: lines.slice(top, start),
  };
}

/** A small pane may cut off the frame above the box, and even its first lines. */
function findCutBox(lines: Line[], rules: PromptBoxRules): InputBox | undefined {
  if (!rules.may_be_cut || lines.length > CUT_ROWS) return undefined;
  const continues = (line: Line | undefined) => line !== undefined && rules.continuation?.test(line.text) === true;
  const prompt = lines.findLastIndex(({ text }) => rules.prompt.test(`${text} `));
  // The top row may be left from earlier output.
  const start = prompt >= 0 ? prompt : continues(lines[0]) ? 0 : 1;
  let end = prompt >= 0 ? start + 1 : start;
  while (continues(lines[end])) end++;
  const rows = lines.slice(start, end);
  const isBox = prompt >= 0 ? prompt < (rules.above_within ?? 1) : rows.filter(({ text }) => text !== '').length > 1;
  // An earlier prompt looks the same, and is the lowest one while a framed dialog has taken the place of the box.
  if (!isBox || lines.slice(end).some(({ text }) => /^ ?[│╭╰]/.test(text))) return undefined;
  return { top: 0, end, content: prompt >= 0 ? withoutPrompt(rows, rules) : rows, frame: lines.slice(0, start) };
}

/** A block of one background, with an empty row at its top and its bottom. */
function findShadedBox(lines: Line[], top: number, rules: PromptBoxRules): InputBox | undefined {
  const end = lines.findIndex(({ shade }, index) => index > top && shade !== lines[top]?.shade);
  const drawn = lines.slice(top, Math.max(end, top));
  const sparkle = new RegExp(rules.shaded?.sparkle?.source ?? '(?!)', 'gu');
  const clear = (text: string) => text.replace(sparkle, ' ').trimEnd();
  const cleared = drawn.map(({ text, bright }) => ({ text: clear(text), bright: clear(bright) }));
  // Only beside a dim suggestion, since anywhere else the same characters could be typed text.
  const [suggestion] = withoutPrompt(cleared.slice(1), rules);
  const rows = suggestion?.text && suggestion.bright === '' ? cleared : drawn;
  if (rows.length < 3 || rows[0]?.text !== '' || rows.at(-1)?.text !== '') return undefined;
  return { top, end, content: withoutPrompt(rows.slice(1), rules), frame: [] };
}

function withoutPrompt([first, ...rest]: Line[], { prompt }: PromptBoxRules): Line[] {
  const mark = prompt.exec(`${first?.text} `);
  return first ? [crop(first, mark ? mark.index + mark[0].length : 0), ...rest] : [];
}

function findBarBox(lines: Line[], { bar, foot }: BarBoxRules): InputBox | undefined {
  const last = lines.findLastIndex(({ text }) => foot.test(text));
  const match = foot.exec(lines[last]?.text ?? '');
  if (!match) return undefined;

  let top = last;
  // A picker sits right on top of the box, with a bar on both sides.
  const isBoxRow = (text = '') =>
    text.startsWith(bar, match.index) && !text.startsWith(bar, match.index + match[0].length - bar.length);
  while (isBoxRow(lines[top - 1]?.text)) top--;
  // Cropped to the foot's width, because a side panel may share these rows.
  const rows = lines
    .slice(top, last)
    .map((line) => crop(line, match.index + bar.length, match.index + match[0].length));
  // In a narrow pane the mode row wraps. A blank row always parts it from the text.
  const gap = rows.findLastIndex(({ text }, index) => index < rows.length - 1 && text.trim() === '');
  return gap < 0 ? undefined : { top, end: last + 1, content: rows.slice(0, gap), frame: [] };
}

const crop = ({ text, bright }: Line, from: number, to?: number): Line => ({
  text: text.slice(from, to),
  bright: bright.slice(from, to),
});
