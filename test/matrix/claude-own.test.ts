// What only Claude Code has, and the relatives of the matrix's rows that depend on how its driver works.
import { describe, expect } from 'vitest';
import { sources } from '../../src/hub/drivers/claude/sources';
import { basicCases } from '../agents/basic-cases';
import { casesOn } from '../support/agent-cases';
import { newMark, NO, YES } from '../support/agent-steps';
import { claude } from '../support/clis/claude';
import { dialogCases } from './cases/dialogs';
import { turnCases } from './cases/turns';

const options = (...labels) => labels.map((label) => ({ label, description: 'A choice' }));
const questions = [
  { question: 'Which colour?', header: 'Colour', options: options('Red', 'Blue'), multiSelect: false },
  { question: 'Which shape?', header: 'Shape', options: options('Round', 'Square'), multiSelect: false },
  { question: 'Which sizes?', header: 'Size', options: options('Small', 'Medium', 'Large'), multiSelect: true },
];

const lastHistory = (model) => JSON.stringify(model.requests.at(-1).history);

/** A dialog may be read from the screen before the transcript has told all of it. */
const untilKind = (box, kind) =>
  expect.poll(async () => (await box.row('main')).dialog).toMatchObject({ kind, takes_text: true });

describe.each([8, 50])('%i-rows', (rows) => {
  const it = casesOn(claude, { rows });

  for (const [way, setUp] of [
    ['by keys, with hooks switched off', claude.hooksOff],
    ['through its hook', undefined],
  ]) {
    it(`several questions are answered ${way}`, { setUp }, async ({ box, ask, promptFor }) => {
      const asking = ask(promptFor({ call: { name: 'AskUserQuestion', input: { questions } } }));
      await untilKind(box, 'question');
      await box.ok('answer', 'main', 'Blue');
      await box.ok('answer', 'main', '--text', 'Oval');
      await box.ok('answer', 'main', '1', '3', '--text', 'Huge');
      expect((await asking).reply.kind.body.text).toMatch(/"Blue".*"Oval".*"Small, Large, Huge"/);
    });

    it(`a command is refused with a reason, and another allowed, ${way}`, { setUp }, async (steps) => {
      const { box, ask, openDialog, choose } = steps;
      const refused = await openDialog(ask);
      await untilKind(box, 'permission');
      await box.ok('answer', 'main', '--text', 'Not in this folder');
      expect((await refused.started).reply.kind.body.text).toContain('Not in this folder');
      const allowed = await openDialog(ask);
      await untilKind(box, 'permission');
      await choose(YES);
      await allowed.started;
      expect([box.read(refused.file), box.read(allowed.file)]).toEqual([undefined, '']);
    });
  }

  it("a background subagent's dialog shows in the pane too, and can be answered", async (steps) => {
    const { box, ask, promptFor, untilDialog, choose } = steps;
    for (const [choice, content] of [
      [NO, undefined],
      [YES, ''],
    ]) {
      const name = newMark().replace('mark', 'file');
      const asking = ask(promptFor(claude.backgroundSubagent(promptFor({ run: `touch ${name}` }))));
      expect((await untilDialog()).text).toContain(`touch ${name}`);
      await box.untilScreen('main', /❯ 1\. Yes/);
      await choose(choice);
      await asking;
      expect(box.read(`project/${name}`)).toBe(content);
    }
  });

  it('rz interrupt stops a subagent in the background', async (steps) => {
    const { box, model, send, promptFor } = steps;
    const before = model.requests.length;
    await send(promptFor(claude.backgroundSubagent(promptFor({ hold: newMark() }))));
    await expect.poll(() => model.requests.length - before).toBe(3);
    await steps.expectToStay('working', 2000);
    expect(await box.json('interrupt', 'main')).toMatchObject({ interrupted: true });
  });

  it('a yes in the pane ends the hook that waited for ours', async ({ box, ask, openDialog }) => {
    const waitingHooks = () => box.processes().filter(({ command }) => / ask\s*$/.test(command));
    const { started } = await openDialog(ask);
    await expect.poll(waitingHooks).not.toEqual([]);
    await box.type('main', '1');
    await started;
    await expect.poll(waitingHooks).toEqual([]);
  });

  it('the choice that remembers a yes is kept', async ({ ask, promptFor, choose, replyTo }) => {
    const asking = ask(promptFor({ run: 'git tag first' }));
    await choose(/ask again for: git tag/);
    await asking;
    expect(await replyTo(promptFor({ run: 'git tag second' }))).toMatch(/^ran:/);
  });

  it('the choice that switches to auto mode does', { isLast: true }, async ({ box, openDialog, choose }) => {
    await openDialog();
    await choose(/auto mode/);
    await expect.poll(() => box.row('main')).toMatchObject({ mode: 'auto' });
  });

  it('in plan mode, the model is told so with a long message', { setUp: claude.plan.setUp }, async (steps) => {
    for (const text of ['word '.repeat(140), `${'x'.repeat(900)}\nmore`]) {
      const mark = newMark();
      await steps.ask(`${text} ${mark}`);
      expect(steps.requestWith(mark)).toMatch(/\/plans\/[\w-]+\.md/);
    }
  });

  it('a plan gets feedback by keys', { setUp: { ...claude.hooksOff, ...claude.plan.setUp } }, async (steps) => {
    const { box, model, send, promptFor } = steps;
    await send(promptFor(claude.plan.orders('First this.\n'.repeat(80) + 'Last that.', box)));
    await untilKind(box, 'plan');
    expect((await box.row('main')).dialog.text).toMatch(/Last that\.$/);
    await box.ok('answer', 'main', '--text', 'Make it shorter');
    await expect.poll(() => lastHistory(model)).toContain('Make it shorter');
  });

  const rules = { permissions: { deny: ['Bash(rz list *)', 'Bash(rz list)'], ask: ['Bash(rz id)'] } };
  it("the person's deny and ask rules outrank our approval", { setUp: { settings: rules } }, async (steps) => {
    const { send, promptFor, replyTo, untilDialog, choose } = steps;
    expect(await replyTo(promptFor({ run: 'rz list' }))).toMatch(/denied/i);
    await send(promptFor({ run: 'rz id' }));
    expect((await untilDialog()).text).toContain('rz id');
    await choose(NO);
  });
});

describe('hooks-alone-at-8', () => {
  const it = casesOn(claude, { rows: 8, off: Object.keys(sources) });
  for (const addCases of [basicCases, dialogCases, turnCases]) addCases(it, claude);
});
