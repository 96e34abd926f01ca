import { RzError } from '../../../protocol/errors';
import type { Clock } from '../../base/clock';
import type { Answer, AskedDialog, DialogPart } from '../../base/store/agent-state';
import { textOfLines, type Line } from '../screen/lines';
import type { PaneAccess } from '../shared/link';
import { chosenLabel, NO, requestSchema, SWITCH_TO_AUTO, YES } from './dialogs';
import { selectedChoiceOn, showsInputBox } from './screen';

const ENTER = '\r';
const TAB = '\t';
const DOWN = '\x1b[B';
const MAX_CHOICES = 12;
const LOOK_EVERY_MS = 50;
const REDRAW_WITHIN_MS = 5000;
// Claude drops the keys that come just after it has drawn a dialog.
const TAKES_KEYS_AFTER_MS = 600;
const RECOGNISED_BY_CHARACTERS = 30;

/** Answers in Claude's own dialog. It goes by the selected row alone, which is in view in a pane of any size. */
export class KeyAnswerer {
  constructor(
    private readonly pane: PaneAccess,
    private readonly clock: Clock,
  ) {}

  /** With `isOneOfSeveral`, the pane may be showing another dialog with the same choices. */
  async answer(dialog: AskedDialog, answers: Answer[], isOneOfSeveral: boolean): Promise<void> {
    const isDrawn = (lines: Line[]) => selectedChoiceOn(lines) !== undefined;
    await this.until(isDrawn);
    await this.clock.sleep(TAKES_KEYS_AFTER_MS);
    const lines = await this.until(isDrawn);
    if (isOneOfSeveral && !shows(lines, subjectOf(dialog))) throw notOnScreen('this dialog');
    if (dialog.kind === 'question') return this.answerQuestions(dialog.parts, answers);
    const label = chosenLabel(dialog, answers);
    await this.select(label, matcherFor(label, dialog));
    const text = answers[0]?.text;
    if (text && dialog.kind === 'permission') await this.pressAndSee(TAB);
    if (text) await this.type(text);
    await this.pressAndSee(ENTER);
  }

  private async answerQuestions(parts: DialogPart[], answers: Answer[]): Promise<void> {
    for (const [index, part] of parts.entries()) {
      await this.until((lines) => shows(lines, part.text.split('\n')[0] ?? ''));
      await this.answerQuestion(part, answers[index] ?? { choices: [] });
    }
    // A lone question with one answer has no page to review.
    if (parts.length === 1 && !parts[0]?.multiple) return;
    await this.select('Submit answers', (shown) => shown.startsWith('Submit answers'));
    await this.pressAndSee(ENTER);
  }

  private async answerQuestion({ choices, multiple }: DialogPart, answer: Answer): Promise<void> {
    if (!multiple && answer.text === undefined) return this.pressAndSee(String((answer.choices[0] ?? 0) + 1));
    for (const index of multiple ? answer.choices : []) await this.pressAndSee(String(index + 1));
    if (answer.text !== undefined) {
      await this.select('free text', (shown) => /^(?:\[.\] )?Type something/.test(shown) && !choices.includes(shown));
      await this.type(answer.text);
    }
    if (multiple) await this.select('Next', (shown) => /^(?:Next|Submit)$/.test(shown));
    await this.pressAndSee(ENTER);
  }

  private async select(label: string, matches: (shown: string) => boolean): Promise<void> {
    for (let step = 0; step < MAX_CHOICES; step++) {
      const shown = selectedChoiceOn((await this.pane.look()).lines);
      if (shown === undefined) break;
      if (matches(shown)) return;
      await this.pane.press(DOWN);
      await this.until((lines) => selectedChoiceOn(lines) !== shown);
    }
    throw notOnScreen(`the choice "${label}"`);
  }

  private async pressAndSee(keys: string): Promise<void> {
    const before = dialogTextOf((await this.pane.look()).lines);
    await this.pane.press(keys);
    await this.until((lines) => dialogTextOf(lines) !== before);
  }

  private async type(text: string): Promise<void> {
    const before = dialogTextOf((await this.pane.look()).lines);
    await this.pane.paste(text);
    const lines = await this.until((lines) => dialogTextOf(lines) !== before);
    if (showsInputBox(lines)) throw notOnScreen('this dialog');
  }

  private async until(isReached: (lines: Line[]) => boolean): Promise<Line[]> {
    const deadline = this.clock.now() + REDRAW_WITHIN_MS;
    while (this.clock.now() < deadline) {
      const { lines } = await this.pane.look();
      if (isReached(lines)) return lines;
      await this.clock.sleep(LOOK_EVERY_MS);
    }
    throw notOnScreen('the dialog as expected');
  }
}

function matcherFor(label: string, { kind, parts }: AskedDialog): (shown: string) => boolean {
  if (label === YES || label === NO) return (shown) => shown === label;
  const isOnlyOneThatRemembers =
    kind === 'permission' &&
    !label.startsWith(SWITCH_TO_AUTO) &&
    parts[0]?.choices.filter((choice) => choice.startsWith('Yes, ') && !choice.startsWith(SWITCH_TO_AUTO)).length === 1;
  // Claude words that choice in many ways.
  if (isOnlyOneThatRemembers && label.startsWith(YES))
    return (shown) => shown.startsWith('Yes, ') && !shown.startsWith(SWITCH_TO_AUTO);
  return (shown) => shown.startsWith(label) || (shown.length > RECOGNISED_BY_CHARACTERS && label.startsWith(shown));
}

function subjectOf({ data, parts }: AskedDialog): string {
  const { command, file_path, url } = requestSchema.parse(data).input;
  const subject = command ?? (typeof file_path === 'string' ? file_path.split('/').at(-1) : url);
  return typeof subject === 'string' ? subject : (parts[0]?.text.split('\n')[0] ?? '');
}

/** Without the conversation above, in which a mark blinks and the same words may stand. */
function dialogTextOf(lines: Line[]): string {
  const top = lines.findLastIndex(({ text }) => /^[─▔]{8}/.test(text));
  return textOfLines(lines.slice(Math.max(top, 0)));
}

const squeezed = (text: string) => text.replace(/\s/g, '');

const shows = (lines: Line[], text: string): boolean =>
  squeezed(dialogTextOf(lines)).includes(squeezed(text).slice(0, RECOGNISED_BY_CHARACTERS));

const notOnScreen = (what: string) =>
  new RzError('stale-dialog', `Claude Code does not show ${what}: look at its terminal, and answer there.`);
