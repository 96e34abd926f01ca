import { RzError } from '../../../protocol/errors';
import type { Answer, AskedDialog } from '../../base/store/agent-state';
import { textOfLines, type Line } from '../screen/lines';
import type { LinkContext } from '../shared/link';
import { formFields, REJECT_PLAN, type Field } from './dialogs';
import type { Keys } from './keys';
import { permissionChoicesOn, selectionOn, showsForm, showsReview, textFieldOn, type Selection } from './screen';

const SHOW_WITHIN_MS = 8000;
const CHANGE_WITHIN_MS = 2000;
const LOOK_AGAIN_MS = 50;
// It takes an Enter that comes right after another key for a new line.
const PAUSE_MS = 120;

/** Answers a dialog by keys, each only once the screen shows what it will do. A small pane shows one choice at a time. */
export class KeyAnswerer {
  constructor(
    private readonly context: Pick<LinkContext, 'agent' | 'clock' | 'pane'>,
    private readonly keys: Keys,
  ) {}

  async answer({ kind, parts, data }: AskedDialog, answers: Answer[]): Promise<void> {
    const index = answers[0]?.choices[0] ?? -1;
    const label = parts[0]?.choices[index];
    if (kind === 'permission') {
      await this.until((lines) => permissionChoicesOn(lines)?.[index] === label);
      await this.moveTo(index, label);
      return this.finish('confirm');
    }
    await this.until(showsForm);
    if (kind === 'plan' && label === REJECT_PLAN) return this.finish('cancel');
    for (const [position, field] of formFields.parse(data).entries())
      await this.fill(field, parts[position]?.multiple ?? false, answers[position] ?? { choices: [] });
    if (parts.length === 1) return;
    await this.until(showsReview);
    await this.finish('confirm');
  }

  private async fill({ labels, placeholder }: Field, isMultiple: boolean, { choices, text }: Answer): Promise<void> {
    for (const [index, label] of isMultiple ? labels.entries() : []) {
      const { isTicked } = await this.moveTo(index, label);
      if (isTicked === choices.includes(index)) continue;
      await this.press('confirm');
      await this.until((lines) => selectionOn(lines)?.isTicked === !isTicked);
    }
    // After the choices of a multiple choice comes "All of the above".
    const textRow = labels.length + (isMultiple && labels.length > 1 ? 1 : 0);
    if (text !== undefined) {
      if (labels.length > 0) await this.moveTo(textRow);
      await this.type(text, placeholder, (lines) => (labels.length ? selectionOn(lines)?.label : textFieldOn(lines)));
    } else if (isMultiple) await this.moveTo(undefined, 'Done');
    else await this.moveTo(choices[0], labels[choices[0] ?? -1]);
    await this.finish(text === undefined ? 'confirm' : 'submit');
  }

  /** What comes next may look just the same, so it is no fault if the screen does not change. */
  private async finish(key: keyof Keys): Promise<void> {
    const before = textOfLines((await this.context.pane.look()).lines);
    await this.press(key);
    await this.lookFor((lines) => textOfLines(lines) !== before, CHANGE_WITHIN_MS);
  }

  private async type(text: string, placeholder: string, fieldOn: (lines: Line[]) => string | undefined) {
    const isEmpty = (lines: Line[]) => isShownAs(placeholder, fieldOn(lines) ?? '');
    if (!isEmpty(await this.until((lines) => fieldOn(lines) !== undefined)))
      throw this.refusal('has text typed into its dialog already');
    await this.context.pane.paste(text);
    await this.until((lines) => showsForm(lines) && !isEmpty(lines));
  }

  private async moveTo(index: number | undefined, label?: string): Promise<Selection> {
    let selection = await this.selection();
    while (selection.index !== index) {
      const from = selection.index;
      await this.press((index ?? Infinity) < (from ?? Infinity) ? 'up' : 'down');
      selection = await this.selection((next) => next.index !== from);
    }
    if (label !== undefined && !isShownAs(label, selection.label)) throw this.refusal('shows other choices now');
    return selection;
  }

  private async selection(isWanted: (selection: Selection) => boolean = () => true): Promise<Selection> {
    const wanted = (lines: Line[]) => [selectionOn(lines)].find((found) => found && isWanted(found));
    const selection = wanted(await this.until((lines) => wanted(lines) !== undefined));
    if (!selection) throw this.refusal('shows no choice');
    return selection;
  }

  private async press(key: keyof Keys): Promise<void> {
    const bytes = this.keys[key];
    if (bytes === undefined) throw this.refusal(`has no key for "${key}" that we can press`);
    await this.context.clock.sleep(PAUSE_MS);
    await this.context.pane.press(bytes);
  }

  private async until(isShown: (lines: Line[]) => boolean): Promise<Line[]> {
    const lines = await this.lookFor(isShown, SHOW_WITHIN_MS);
    if (!lines) throw this.refusal('does not show its dialog as expected');
    return lines;
  }

  private async lookFor(isShown: (lines: Line[]) => boolean, withinMs: number): Promise<Line[] | undefined> {
    const { clock, pane } = this.context;
    for (const giveUpAt = clock.now() + withinMs; clock.now() < giveUpAt; await clock.sleep(LOOK_AGAIN_MS)) {
      const { lines } = await pane.look();
      if (isShown(lines)) return lines;
    }
    return undefined;
  }

  private refusal(what: string): RzError {
    return new RzError('refused', `${this.context.agent.name} ${what}, so nothing was submitted: answer in its pane.`);
  }
}

/** A long label is wrapped or cut short, and one that was chosen before has a tick. */
function isShownAs(label: string, shown: string): boolean {
  const start = shown.replace(/[\s…✓]/g, '');
  return start !== '' && label.replace(/\s/g, '').startsWith(start);
}
