import Anser from 'anser';

export interface Line {
  text: string;
  /** The same with dim text blanked out, since CLIs show suggestions dim and drafts bright. */
  bright: string;
  /** The background at its start, if it has one. */
  shade?: string;
}

// Hyperlinks, which the style parser does not know.
// eslint-disable-next-line no-control-regex
const operatingSystemCommand = /\x1b\][^\x07\x1b]*(?:\x07|\x1b\\)/g;

/** The lines of a styled screen, without the blank ones at its end. */
export function toLines(screen: string): Line[] {
  const runs = runsOf(screen);
  let [text, bright, row] = ['', '', 0];
  const shades = new Map<number, string | undefined>();
  runs.forEach((run, index) => {
    for (const [part, piece] of run.content.split('\n').entries()) {
      if (part > 0) row++;
      if (piece !== '' && !shades.has(row)) shades.set(row, run.bg ? `${run.bg} ${run.bg_truecolor}` : undefined);
    }
    // A drawn cursor shows the first letter of a suggestion inverted.
    const isCursorOnSuggestion =
      run.content.length === 1 &&
      'isInverted' in run &&
      run.isInverted === true &&
      runs[index + 1]?.decorations.includes('dim');
    text += run.content;
    bright +=
      run.decorations.includes('dim') || isCursorOnSuggestion ? run.content.replace(/[^\n]/g, ' ') : run.content;
  });
  const brightLines = bright.split('\n');
  const lines = text.split('\n').map((line, index) => ({
    text: line.trimEnd(),
    bright: brightLines[index]?.trimEnd() ?? '',
    shade: shades.get(index),
  }));
  return lines.slice(0, lines.findLastIndex((line) => line.text !== '') + 1);
}

export const textOfLines = (lines: Line[]): string => lines.map((line) => line.text).join('\n');

/** For each line, the background of each of its characters. */
export function backgroundsOf(screen: string): string[][] {
  const lines: string[][] = [[]];
  for (const { content, bg, bg_truecolor } of runsOf(screen)) {
    for (const character of content.split('')) {
      if (character === '\n') lines.push([]);
      else lines.at(-1)?.push(`${bg} ${bg_truecolor}`);
    }
  }
  return lines;
}

/** Whether it has colours, styles or frames, as a program with an interface of its own draws them. */
export const isDrawn = (screen: string): boolean =>
  /[\u2500-\u259f]/.test(screen) ||
  runsOf(screen).some(({ fg, bg, decorations }) => fg || bg || decorations.length > 0);

/** Only colours and styles, for a client to draw. */
export const withoutLinks = (screen: string): string => screen.replace(operatingSystemCommand, '');

const runsOf = (screen: string) => Anser.ansiToJson(withoutLinks(screen), { remove_empty: true });
