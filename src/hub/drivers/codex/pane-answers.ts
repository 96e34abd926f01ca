// Answers by keys where the app server cannot. A digit picks a choice whatever the keymap, even one that is out of view.
import { neutraliseControls } from '../../../common/text';
import { RzError } from '../../../protocol/errors';
import type { Answer, AskedDialog } from '../../base/store/agent-state';
import { textOfLines } from '../screen/lines';
import { readScreen, type Reading } from '../screen/read-screen';
import type { LinkContext } from '../shared/link';
import { STAY_IN_PLAN_MODE } from './dialogs';
import { screenRules } from './screen-rules';

const SHOWS_WITHIN_MS = 5000;
const UP = '\x1b[A';
const PLAN_MENU = /^› [123]\. (?:Yes, implement this plan|Yes, clear context|No, stay in Plan)/m;

export class PaneAnswers {
  constructor(private readonly context: Pick<LinkContext, 'agent' | 'clock' | 'pane'>) {}

  async answerPlan([answer]: Answer[]): Promise<void> {
    await this.untilDialog(PLAN_MENU);
    await this.context.pane.press(String((answer?.choices[0] ?? STAY_IN_PLAN_MODE) + 1));
    await this.until('did not close its menu', (screen, { shows }) => shows !== 'dialog' || !PLAN_MENU.test(screen));
  }

  async answerQuestions({ parts }: AskedDialog, answers: Answer[]): Promise<void> {
    const { pane } = this.context;
    for (const [index, part] of parts.entries()) {
      const { choices = [], text } = answers[index] ?? {};
      const heading = `^ *Question ${index + 1}/${parts.length}\\b`;
      await this.untilDialog(new RegExp(heading, 'm'));
      if (text === undefined) {
        await pane.press(String((choices[0] ?? 0) + 1));
        continue;
      }
      // Text goes as a note on "None of the above", which is the last choice.
      const selected = (screen: string) => Number(/^ +› (\d+)\. /m.exec(screen)?.[1]);
      const wanted = (choices[0] ?? part.choices.length) + 1;
      for (let now = selected(await this.untilDialog(/^ +› \d+\. /m)); now !== wanted;) {
        const before = now;
        await pane.press(UP);
        now = selected(await this.until('did not move its selection', (screen) => selected(screen) !== before));
      }
      await pane.press('\t');
      await this.untilDialog(/clear notes/);
      await pane.paste(neutraliseControls(text));
      await pane.press('\r');
    }
  }

  /** Types the person's words as a prompt. */
  async prompt(text: string, submitKeys: string): Promise<void> {
    const { pane } = this.context;
    await this.until(
      'has no empty input box for your text',
      (_, reading) => reading.shows === 'input' && reading.draft === '',
    );
    // A leading "!" or "/" would make it a command, and a last "@word" would open a picker.
    await pane.paste(`${neutraliseControls(text).replace(/^\s*(?=[!/])/, 'Feedback: ')} `);
    await this.until('did not show your text', (_, reading) => reading.shows === 'input' && reading.draft !== '');
    await pane.press(submitKeys);
  }

  private untilDialog(pattern: RegExp): Promise<string> {
    return this.until('does not show that dialog', (screen, { shows }) => shows !== 'input' && pattern.test(screen));
  }

  private async until(otherwise: string, isShown: (screen: string, reading: Reading) => boolean): Promise<string> {
    const { agent, clock, pane } = this.context;
    for (const giveUpAt = clock.now() + SHOWS_WITHIN_MS; clock.now() < giveUpAt; await clock.sleep(50)) {
      const { lines } = await pane.look();
      if (isShown(textOfLines(lines), readScreen(lines, screenRules))) return textOfLines(lines);
    }
    throw new RzError('timeout', `${agent.name} ${otherwise}: go on in its pane.`);
  }
}
