import { neutraliseControls, oneLine } from '../common/text';

export function note(text: string): void {
  process.stderr.write(`rz: ${neutraliseControls(text)}\n`);
}

/** Of a command that the hub runs. On stderr, so that stdout stays the answer. */
export const showOutput = (text: string): void => void process.stderr.write(neutraliseControls(text));

const CELL_LENGTH = 200;

export function table(rows: string[][]): string {
  const cells = rows.map((row) => row.map((cell) => oneLine(cell, CELL_LENGTH)));
  const widthOf = (column: number) => Math.max(...cells.map((row) => row[column]?.length ?? 0));
  return cells
    .map((row) =>
      row
        .map((cell, column) => cell.padEnd(widthOf(column)))
        .join('  ')
        .trimEnd(),
    )
    .join('\n');
}

/** Nothing at all for no rows. */
export const tableUnder = (headings: string[], rows: string[][]): string =>
  rows.length > 0 ? table([headings, ...rows]) : '';
