import { oneLine } from '../../common/text';
import { RzError } from '../../protocol/errors';
import type { Dialog } from '../../protocol/model';
import type { Request } from '../../protocol/operations';
import type { Answer, DialogPart } from '../base/store/agent-state';

type Given = Pick<Request<'agent.answer'>, 'choice' | 'choices' | 'text'>;

/** What the person gave, checked against what the dialog takes. */
export function parseAnswer(
  { choice, choices: several, text }: Given,
  dialog: Dialog,
  textGoes: DialogPart['text_goes'],
  name: string,
): Answer {
  const usage = (message: string) => new RzError('usage', message);
  const choices = [
    ...new Set([...(choice === undefined ? [] : [choice]), ...several].map((one) => indexOf(one, dialog, name))),
  ];
  if (choices.length > 1 && !dialog.multiple)
    throw usage(`The dialog of ${name} takes one choice, not ${choices.length}.`);
  if (text === undefined || text.trim() === '') {
    if (choices.length > 0) return { choices };
    throw usage(
      `Nothing was chosen: give ${[offered(dialog), dialog.takes_text && '--text'].filter(Boolean).join(', or ')}.`,
    );
  }
  if (textGoes === undefined) throw usage(`The dialog of ${name} takes no text: give ${offered(dialog)}.`);
  if (textGoes === 'alone') {
    if (choices.length === 0 || dialog.multiple) return { choices, text };
    throw usage(`The dialog of ${name} takes a choice or a text, not both.`);
  }
  if (choices.every((index) => index === textGoes)) return { choices: [textGoes], text };
  throw usage(`In the dialog of ${name}, a text goes only with "${oneLine(dialog.choices[textGoes] ?? '', 60)}".`);
}

/** By its number, its words, or a start of them that only one choice has. */
function indexOf(choice: string, dialog: Dialog, name: string): number {
  const { choices } = dialog;
  if (choices.length === 0 && dialog.takes_text)
    throw new RzError('usage', `The dialog of ${name} has no choices: give --text.`);
  if (choices.length === 0)
    throw new RzError('refused', `The choices in the dialog of ${name} cannot be read: answer it in its pane.`);
  const index = /^\d+$/.test(choice) ? Number(choice) - 1 : indexByWords(choices, choice);
  if (index !== undefined && choices[index] !== undefined) return index;
  throw new RzError('usage', `"${oneLine(choice, 40)}" does not name one choice: give ${offered(dialog)}.`);
}

export function indexByWords(choices: string[], words: string): number | undefined {
  const labels = choices.map((label) => label.toLowerCase());
  const wanted = words.toLowerCase();
  if (labels.includes(wanted)) return labels.indexOf(wanted);
  const starting = labels.flatMap((label, index) => (label.startsWith(wanted) ? [index] : []));
  return starting.length === 1 ? starting[0] : undefined;
}

const offered = ({ choices }: Dialog): string =>
  choices.map((label, index) => `${index + 1} for "${oneLine(label, 60)}"`).join(', ');
