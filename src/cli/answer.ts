import { neutraliseControls, oneLine } from '../common/text';
import { RzError } from '../protocol/errors';
import type { Dialog } from '../protocol/model';
import { describeDialog, howToAnswer } from '../wording/dialogs';
import type { Cli } from './cli';
import { ask, canAsk, readText } from './input';
import { note } from './output';

export interface AnswerOptions {
  text?: string;
  dialog?: string;
}

interface Answer {
  choices: string[];
  text: string | undefined;
  dialog_id: string | undefined;
}

export async function answer(cli: Cli, target: string, choices: string[], options: AnswerOptions): Promise<void> {
  const text = options.text === undefined ? undefined : await readText(options.text);
  const isGiven = choices.length > 0 || text !== undefined;
  const given = isGiven ? { choices, text, dialog_id: options.dialog } : await showAndAsk(cli, target);
  if (!given) return;
  const answered = await cli.hub.call('agent.answer', { session: cli.session, target, ...given });
  cli.print(answered, '');
  const done = given.choices.length > 0 ? `Chose "${answered.choice}"` : 'Gave your text';
  note(`${done} for: ${oneLine(answered.text, 300)}`);
}

/** Shows the dialog, and at a terminal asks. The answer then counts only for the one that was shown. */
async function showAndAsk(cli: Cli, target: string): Promise<Answer | undefined> {
  const row = await cli.hub.call('agent.explain', { session: cli.session, target });
  const { dialog } = row;
  if (!dialog) throw new RzError('stale-dialog', `${row.title} is not showing a dialog.`);
  if (canAsk() && !cli.wantsJson && (dialog.choices.length > 0 || dialog.takes_text)) return askAbout(dialog);
  cli.print(dialog, describeDialog(dialog));
  if (!cli.wantsJson) note(howToAnswer(row, dialog));
  return undefined;
}

async function askAbout(dialog: Dialog): Promise<Answer | undefined> {
  process.stderr.write(`${neutraliseControls(describeDialog(dialog))}\n\n`);
  const wanted = dialog.multiple ? 'Your choices, with commas' : 'Your choice';
  const otherwise = dialog.takes_text ? 'to answer with text' : 'to leave it';
  const line = dialog.choices.length > 0 ? await ask(`${wanted}, or nothing ${otherwise}:`) : '';
  const choices = (dialog.multiple ? line.split(',') : [line]).flatMap((choice) => choice.trim() || []);
  if (choices.length > 0) return { choices, text: undefined, dialog_id: dialog.id };
  const text = dialog.takes_text ? await ask('Your text, or nothing to leave it:') : '';
  return text === '' ? undefined : { choices, text, dialog_id: dialog.id };
}
