// What each agent CLI must do, on one start and one resume. The matrix has these too.
import { expect } from 'vitest';
import { held, newMark, NO, YES } from '../support/agent-steps';

export function basicCases(it) {
  it('idle: the message reaches the model with our instructions, and the text of the turn is the reply', async (steps) => {
    const { box, model, ask, requestWith, saveScreen } = steps;
    const mark = newMark();
    const { id: ref, reply } = await ask(`${mark} [[say:**Done** with it]]`);
    expect(reply).toMatchObject({ from: 'main', ref, source: 'turn', kind: { body: { text: '**Done** with it' } } });
    expect(model.promptsWith(mark)).toHaveLength(1);
    expect(requestWith(mark)).toContain('You are long-lived');
    await box.untilStatus('main', 'idle');
    expect(await box.ok('dump', 'main')).not.toMatch(/Policy file warning/);
    await saveScreen('idle');
  });

  it('working: the message waits for the turn', async ({ startHeldTurn, saveScreen, expectHeldUntil }) => {
    const { finish } = await startHeldTurn();
    await saveScreen('working');
    await expectHeldUntil(/working/, finish);
  });

  it('a command is denied, and another approved, with rz answer', { dependsOnSize: true }, async (steps) => {
    const { box, limits, openDialog, untilDialog, choose } = steps;
    if (limits.answerPermission) return expectNoAnswerTaken(steps);
    for (const [choice, content] of [
      [NO, undefined],
      [YES, ''],
    ]) {
      const { name, file } = await openDialog();
      const dialog = await untilDialog();
      if (!(limits.wholeDialog && dialog.is_cut))
        expect(dialog).toMatchObject({ text: expect.stringContaining(`touch ${name}`), is_cut: false });
      await choose(choice);
      await box.untilStatus('main', 'idle');
      expect(box.read(file)).toBe(content);
    }
    expect((await box.json('log', 'main')).findLast(({ tools }) => tools).tools[0].text).toContain('touch');
  });

  it('it calls one of our MCP tools, and sees no dialog', async ({ box, replyTo, toolCall }) => {
    const mark = newMark();
    expect(await replyTo(toolCall('send_message', { target: 'user', text: mark }))).toContain('delivered');
    const sent = expect.objectContaining({
      from: 'main',
      source: 'sent',
      kind: { kind: 'chat', body: { text: mark } },
    });
    expect(await box.json('log', '--last', '3')).toContainEqual(sent);
  });

  it('rz interrupt ends the turn', { dependsOnSize: true }, async ({ box, startHeldTurn, replyTo }) => {
    await startHeldTurn();
    expect(await box.json('interrupt', 'main')).toMatchObject({ interrupted: true, status: 'idle' });
    expect(await replyTo('[[say:Here again]]')).toBe('Here again');
  });

  it('a stopped agent resumes with its history and its queue', async ({
    box,
    ask,
    send,
    untilReceived,
    requestWith,
  }) => {
    const earlier = newMark();
    await ask(earlier);
    expect(await box.rz('stop', 'main')).toMatchObject({ exitCode: 0, stderr: '' });
    const mark = newMark();
    expect(await send(mark)).toMatchObject(held(/stopped/));

    await box.ok('resume', 'main');
    await untilReceived(mark);
    expect(requestWith(mark)).toContain(earlier);
  });
}

async function expectNoAnswerTaken({ box, limits, openDialog }) {
  const { file } = await openDialog();
  const refusal = { exitCode: 1, stderr: expect.stringMatching(limits.answerPermission) };
  expect(await box.rz('answer', 'main', '1')).toMatchObject(refusal);
  await box.ask('agent.press', { target: 'main', key: 'escape' });
  await box.untilStatus('main', 'idle');
  expect(box.read(file)).toBeUndefined();
}
