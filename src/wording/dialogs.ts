import { shellQuote } from '../common/text';
import type { Dialog, Row } from '../protocol/model';

/** All of its text, and its choices with the numbers that `rz answer` takes. */
export function describeDialog({ text, choices, is_cut }: Dialog): string {
  const numbered = choices.map((choice, index) => `  ${index + 1}. ${choice}`);
  return [...(is_cut ? ['(The screen may not show all of it.)'] : []), text, '', ...numbered].join('\n').trimEnd();
}

/** The start of the command that shows or answers this row's dialog. */
export const answerCommand = ({ name, pane_id }: Pick<Row, 'name' | 'pane_id'>): string =>
  `rz answer ${shellQuote(name ?? pane_id ?? '')}`;

export function howToAnswer(row: Pick<Row, 'name' | 'pane_id'>, { choices, multiple, takes_text }: Dialog): string {
  const command = answerCommand(row);
  const ways = [
    ...(choices.length > 0 ? [`"${command} ${multiple ? 'NUMBER...' : 'NUMBER'}"`] : []),
    ...(takes_text ? [`"${command} --text TEXT"`] : []),
  ];
  return ways.length > 0 ? `Answer with ${ways.join(' or ')}.` : 'Its choices cannot be read: answer it in its pane.';
}
