import type { ChoiceRules } from '../../../config/screen-rules';
import { backgroundsOf, type Line } from './lines';

export interface DialogReading {
  /** All that it says above its choices. */
  text: string;
  /** Its start is above the top of the screen, or it says that it leaves something out. */
  isCut: boolean;
  /** Empty if they cannot be told apart. */
  choices: string[];
  selected: number;
  layout: 'list' | 'row';
}

interface Choices {
  firstRow: number;
  labels: string[];
  selected: number;
  /** Past this column, its rows belong to a side panel. */
  width?: number;
}

const ROWS_SHOWN_WITHOUT_RULES = 15;
const NUMBER = /^(\d+)\. +/;

/** Reads a screen that is known to show a dialog. Where it is unsure of the start, it gives too much, never too little. */
export function readDialog(lines: Line[], screen: string, rules: ChoiceRules | undefined): DialogReading {
  const texts = lines.map(({ text }) => text);
  const rows = texts.map(unframed);
  const layout = rules?.row ? 'row' : 'list';
  const choices = rules?.row ? findRow(rows, screen, rules.row) : rules?.mark && findList(rows, rules.mark);
  const end = choices ? choices.firstRow : rows.length;
  const top = rules?.top
    ? texts.findLastIndex((text, index) => index < end && rules.top?.test(text))
    : Math.max(end - ROWS_SHOWN_WITHOUT_RULES, 0) - 1;
  const above = texts.slice(top + 1, end).map((text) => unframed(text.slice(0, choices ? choices.width : undefined)));
  const heading = above.findIndex((row) => rules?.heading?.test(row));
  return {
    text: tidy(above.slice(Math.max(heading, 0))),
    isCut: (rules?.top !== undefined && top < 0 && heading < 0) || above.some((row) => rules?.cut?.test(row)),
    choices: choices ? choices.labels : [],
    selected: choices ? choices.selected : -1,
    layout,
  };
}

/** Frames become spaces, so that columns stay where they are. */
const unframed = (text: string): string =>
  text.replace(/^[ │┃]+/, (frame) => ' '.repeat(frame.length)).replace(/[ │]+$/, '');

const indentOf = (row: string): number => row.length - row.trimStart().length;

function tidy(rows: string[]): string {
  const kept = rows.map((row) => (/^ *[╭╰]?[─╌┄]{4,}[╮╯]?$/.test(row) ? '' : row));
  const indent = Math.min(...kept.filter(Boolean).map(indentOf));
  const text = kept.map((row) => row.slice(indent)).join('\n');
  return text.replace(/\n{3,}/g, '\n\n').replace(/^\n+|\n+$/g, '');
}

/** Choices below each other, with a mark before the selected one. A row that is indented further continues a choice. */
function findList(marked: string[], mark: string): Choices | undefined {
  const cursor = marked.findLastIndex((row) => row.trimStart().startsWith(`${mark} `));
  const rows = marked.with(cursor, marked[cursor]?.replace(mark, ' '.repeat(mark.length)) ?? '');
  const selected = rows[cursor];
  if (selected === undefined) return undefined;
  const column = indentOf(selected);
  const isNumbered = NUMBER.test(selected.trim());
  const starts = (row = '') => row !== '' && indentOf(row) === column && NUMBER.test(row.trim()) === isNumbered;
  const continues = (row = '') => isNumbered && indentOf(row) > column;

  let first = cursor;
  const isFirst = () => isNumbered && rows[first]?.trim().startsWith('1. ');
  while (!isFirst() && (starts(rows[first - 1]) || continues(rows[first - 1]))) first--;
  const found: { row: number; label: string }[] = [];
  for (let row = first; starts(rows[row]) || continues(rows[row]); row++) {
    const [text, last] = [rows[row]?.trim() ?? '', found.at(-1)];
    if (starts(rows[row])) found.push({ row, label: text });
    else if (last) last.label += ` ${text}`;
  }
  // A list that has scrolled, or that holds something else, would put the wrong number on a choice.
  const isWhole = !isNumbered || found.every(({ label }, index) => NUMBER.exec(label)?.[1] === String(index + 1));
  if (!isWhole) return undefined;
  const labels = found.map(({ label }) => label.replace(NUMBER, '').replace(/ {2,}/g, ': '));
  return { firstRow: first, labels, selected: found.findIndex(({ row }) => row === cursor) };
}

/** Buttons side by side. The selected one has another background than the gaps between them. */
function findRow(rows: string[], screen: string, pattern: RegExp): Choices | undefined {
  const firstRow = rows.findLastIndex((row) => pattern.test(row));
  const row = rows[firstRow] ?? '';
  const match = pattern.exec(row);
  const backgrounds = backgroundsOf(screen)[firstRow];
  if (!match || !backgrounds) return undefined;
  const buttons = [...match[0].matchAll(/\S+(?: \S+)*/g)].map(({ 0: label, index }) => ({
    label,
    at: match.index + index,
  }));
  const gap = backgrounds[(buttons[1]?.at ?? 0) - 2];
  const highlighted = buttons.flatMap(({ at }, index) => (backgrounds[at] === gap ? [] : [index]));
  const [selected] = highlighted;
  if (selected === undefined || highlighted.length > 1) return undefined;
  const hint = /enter confirm/.exec(row);
  return { firstRow, labels: buttons.map(({ label }) => label), selected, width: hint ? hint.index + 16 : undefined };
}
