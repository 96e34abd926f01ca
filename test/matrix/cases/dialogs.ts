// A dialog is shown whole, and only the person answers it.
import { expect } from 'vitest';
import { newMark, NO, YES } from '../../support/agent-steps';
import { ESCAPE } from '../../support/clis/profile';
import { signal } from '../../support/processes.mjs';

const refusal = (reason) => ({ exitCode: 1, stderr: expect.stringMatching(reason) });
const withoutSpaces = (text) => text.replace(/\s/g, '');

/** It holds each of these, unless it says that it is cut where that is a known limit. */
function expectWhole(dialog, texts, limits) {
  if (limits.wholeDialog && dialog.is_cut) return;
  expect(dialog.is_cut).toBe(false);
  for (const text of texts) expect(withoutSpaces(dialog.text)).toContain(withoutSpaces(text));
}

export function dialogCases(it) {
  it(
    'permission dialog: a message does not answer it, and goes after a denial',
    { dependsOnSize: true },
    async (steps) => {
      const { box, openDialog, saveScreen, expectHeldUntil } = steps;
      const { file } = await openDialog();
      await saveScreen('permission');
      expect((await box.row('main')).activity).toContain('touch');
      await expectHeldUntil(/dialog/, async () => {
        expect(await box.row('main')).toMatchObject({ status: 'needs-input' });
        await box.type('main', ESCAPE);
      });
      expect(box.read(file)).toBeUndefined();
    },
  );

  it('permission dialog: it has the whole command and every choice', { dependsOnSize: true }, async (steps) => {
    const { box, limits, send, promptFor, untilDialogIsDrawn } = steps;
    box.write('project/src/kept.txt', 'kept');
    const commands = ['rm -rf src', ...Array.from({ length: 30 }, (_, step) => `touch made-by-step-${step}.txt`)];
    await send(promptFor({ run: commands.join(' && ') }));
    await untilDialogIsDrawn();

    const dialog = await box.json('answer', 'main');
    expect(dialog.kind).toMatch(limits.wholeDialog ? /permission|other/ : 'permission');
    expectWhole(dialog, commands, limits);
    if (!dialog.is_cut)
      expect(dialog.choices).toEqual(expect.arrayContaining([expect.stringMatching(YES), expect.stringMatching(NO)]));
    await box.type('main', ESCAPE);
    await box.untilStatus('main', 'idle');
    expect(box.read('project/src/kept.txt')).toBe('kept');
  });

  it('permission dialog: a reason for a denial reaches the model, or is refused', async (steps) => {
    const { box, model, openDialog, untilDialog, choose } = steps;
    const { file } = await openDialog();
    const reason = `Not now, ${newMark()}`;
    if ((await untilDialog()).takes_text) {
      await box.ok('answer', 'main', '--text', reason);
      await expect.poll(() => JSON.stringify(model.requests.at(-1).history)).toContain(reason);
    } else {
      expect(await box.rz('answer', 'main', '--text', reason)).toMatchObject({ stderr: expect.stringMatching(/text/) });
      await choose(NO);
    }
    await box.untilStatus('main', 'idle');
    expect(box.read(file)).toBeUndefined();
  });

  it('permission dialog: it can be approved after the hub has crashed', async (steps) => {
    const { box, openDialog, choose } = steps;
    const { name, file } = await openDialog();
    signal(await box.hubPid(), 'SIGKILL');
    await expect.poll(async () => (await box.row('main')).dialog?.text).toContain(name);
    await choose(YES);
    await expect.poll(() => box.read(file)).toBe('');
  });

  it('whoever waits is told of a dialog at once, and again at the time-out', async (steps) => {
    const { box, promptFor, untilDialogIsDrawn } = steps;
    const sending = box.rz('send', '--wait', '90', 'main', promptFor({ run: 'touch waited-for' }));
    let told = '';
    sending.stderr.on('data', (chunk) => (told += chunk));
    await untilDialogIsDrawn();
    await expect.poll(() => told).toMatch(/dialog/);

    for (const command of [
      ['wait', '--timeout', '2', 'main'],
      ['send', '--wait', '2', 'main', newMark()],
    ]) {
      const { exitCode, stderr } = await box.rz(...command);
      expect(exitCode).not.toBe(0);
      expect(stderr.split('\n').filter((line) => /dialog/.test(line)).length, stderr).toBeGreaterThan(1);
    }
    await box.type('main', ESCAPE);
    await sending;
  });
}

export function questionCases(it, { question }) {
  if (!question) return;
  const choices = ['Apples', 'Pears', 'Plums'];
  const rows = [
    { name: 'one choice', answer: ['Pears'], given: ['Pears'] },
    { name: 'free text', answer: ['--text', 'Quinces, "ripe" ones'], given: ['Quinces'] },
    { name: 'several choices', multiple: true, answer: ['1', '3'], given: ['Apples', 'Plums'] },
  ].filter(({ multiple }) => !multiple || question.hasMultiple);

  for (const { name, multiple = false, answer, given } of rows)
    it(`question: rz answer gives ${name}`, { setUp: question.setUp, dependsOnSize: true }, async (steps) => {
      const { box, limits, tryToAsk, promptFor, untilDialog } = steps;
      const text = 'Which fruit shall it be?';
      const asking = tryToAsk(promptFor(question.orders({ text, choices, multiple })));
      const dialog = await untilDialog();
      if (limits.answerQuestion) {
        expect(await box.rz('answer', 'main', ...answer)).toMatchObject(refusal(limits.answerQuestion));
        await box.type('main', ESCAPE);
        return asking;
      }
      expectWhole(dialog, [text], limits);
      expect(dialog).toMatchObject({ kind: 'question', multiple, takes_text: true });
      expect(dialog.choices.slice(0, 3)).toEqual(choices.map((choice) => expect.stringMatching(`^${choice}`)));
      await box.ok('answer', 'main', ...answer);
      const reply = (await asking).reply.kind.body.text;
      expect([...choices, 'Quinces'].filter((word) => reply.includes(word))).toEqual(given);
    });
}

export function planCases(it, { plan }) {
  if (!plan) return;
  const options = { setUp: plan.setUp, isLast: true, dependsOnSize: true };
  it('plan: all 80 steps are shown, feedback reaches the model, and the next is approved', options, async (steps) => {
    const { box, model, limits, send, promptFor, untilDialog, choose } = steps;
    const lines = Array.from({ length: 80 }, (_, step) => `Do part ${step + 1} of the work.`);
    const propose = async () => {
      await send(promptFor(plan.orders(`# The plan\n\n${lines.map((line) => `- ${line}`).join('\n')}`, box)));
      return untilDialog();
    };
    const dialog = await propose();
    expectWhole(dialog, lines, limits);
    const feedback = `Leave out ${newMark()}`;
    if (limits.answerPlan)
      return expect(await box.rz('answer', 'main', '--text', feedback)).toMatchObject(refusal(limits.answerPlan));

    expect(dialog).toMatchObject({ kind: 'plan', takes_text: true });
    await box.ok('answer', 'main', '--text', feedback);
    await expect.poll(() => JSON.stringify(model.requests.at(-1).history)).toContain(feedback);
    await box.untilStatus('main', 'idle');

    await propose();
    const before = model.requests.length;
    await choose(plan.approve);
    await expect.poll(() => model.requests.length).toBeGreaterThan(before);
    await box.untilStatus('main', 'idle');
    await expect.poll(async () => (await box.row('main')).mode ?? '').not.toMatch(/plan/i);
  });
}
