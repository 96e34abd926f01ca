import { RzError } from '../protocol/errors';
import type { Dialog } from '../protocol/model';
import { neutraliseControls, oneLine } from '../common/text';
import type { Cli } from './cli';
import { ask, canAsk } from './input';
import { note } from './output';

/** With no choice, it shows the dialog, and at a terminal asks. The answer then counts only for the one that was shown. */
export async function answer(cli: Cli, target: string, given: string | undefined, dialogId?: string): Promise<void> {
  const { hub, session } = cli;
  let request = given === undefined ? undefined : { choice: given, dialog_id: dialogId };
  if (!request) {
    const { dialog, title } = await hub.call('agent.explain', { session, target });
    if (!dialog) throw new RzError('stale-dialog', `${title} is not showing a dialog.`);
    if (!canAsk() || cli.wantsJson || dialog.choices.length === 0) return cli.print(dialog, textOf(dialog));
    const choice = await ask(`${neutraliseControls(textOf(dialog))}\n\nYour choice, or nothing to leave it:`);
    if (choice === '') return;
    request = { choice, dialog_id: dialog.id };
  }
  const answered = await hub.call('agent.answer', { session, target, ...request });
  cli.print(answered, '');
  note(`Chose "${answered.choice}" for: ${oneLine(answered.text, 300)}`);
}

function textOf({ text, choices, is_cut }: Dialog): string {
  const numbered = choices.map((choice, index) => `  ${index + 1}. ${choice}`);
  return [...(is_cut ? ['(Its start is off the screen.)'] : []), text, '', ...numbered].join('\n').trimEnd();
}
