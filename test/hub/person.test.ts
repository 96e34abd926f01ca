// What the hub does for the person alone: answers, steps and notices.
import { expect, test } from 'vitest';
import { echo } from '../support/hub/scripted-agent';
import { hubWithSession } from '../support/hub/test-hub';
import { refusal } from '../support/refusal';

async function openDialog(hub, agent) {
  const dialog = async () => (await hub.ask('pane.list')).find(({ id }) => id === agent.id).dialog;
  if (!agent.isWorking) await hub.ask('message.send', { target: agent.id, text: 'Test it' });
  void agent.showDialog();
  await expect.poll(dialog).not.toBeNull();
  return dialog();
}

test('rz answer chooses in the dialog that was shown, and in no other', async () => {
  const hub = await hubWithSession();
  const coder = await hub.spawnAgent('coder');
  const first = await openDialog(hub, coder);
  expect(await hub.ok('answer', 'coder')).toBe('Run the tests?\n\n  1. Yes\n  2. No');
  expect(await hub.rz('answer', 'coder', 'yes', hub.as(coder))).toMatchObject(refusal(/Only the person/));
  expect(await hub.rz('answer', 'coder', '3')).toMatchObject({
    exitCode: 2,
    stderr: expect.stringMatching(/2 for "No"/),
  });
  await hub.ok('answer', 'coder', 'no');
  expect(coder.decisions).toEqual([[{ choices: [1] }]]);
  expect(await hub.rz('answer', 'coder', '1')).toMatchObject(refusal(/not showing a dialog/));

  const second = await openDialog(hub, coder);
  expect(await hub.rz('answer', 'coder', '1', '--dialog', first.id)).toMatchObject(refusal(/another dialog/));
  const clicks = [1, 2].map(() => hub.ask('agent.answer', { target: 'coder', choice: '1', dialog_id: second.id }));
  expect((await Promise.allSettled(clicks)).map(({ status }) => status).sort()).toEqual(['fulfilled', 'rejected']);
  expect(coder.decisions).toEqual([[{ choices: [1] }], [{ choices: [0] }]]);
});

test('each step waits for the one before, and none follows a turn that was interrupted', async () => {
  const hub = await hubWithSession();
  const coder = await hub.spawnAgent('coder', { onPrompt: echo });
  const editor = await hub.connect({ kind: 'editor' });
  await editor.call('message.send-steps', {
    target: 'coder',
    steps: ['first', '/compact', 'work', 'never', 'nor this'],
  });
  await hub.untilScreen('coder', /I got first\nheard: \/compact\nheard: work/);
  expect(coder.submitted).toEqual(['first', '/compact', 'work']);
  await hub.ok('interrupt', 'coder');
  await expect
    .poll(async () =>
      (await hub.ask('message.log', { target: 'coder' }))
        .filter(({ from }) => from === 'user')
        .map(({ state }) => state),
    )
    .toEqual(['delivered', 'delivered', 'delivered', 'cancelled', 'cancelled']);
});

test('one window is told of each event, once, and of none that the person is looking at', async () => {
  const hub = await hubWithSession();
  const [a, b] = [await hub.spawnAgent('a'), await hub.spawnAgent('b')];
  const told = { front: [], back: [] };
  const window = async (name, presence) => {
    const { call } = await hub.connect({ kind: 'editor', onChange: ({ notices }) => told[name].push(notices) });
    await call('window.report', presence);
    return call;
  };
  const front = await window('front', { focused: true, chats: [] });
  await window('back', { focused: false, chats: [] });

  await Promise.all([a, b].map((agent) => hub.ok('send', 'user', 'Finished.', hub.as(agent))));
  await expect
    .poll(() => told.front.map((notices) => notices.map(({ text }) => text).sort()))
    .toEqual([['a: Finished.', 'b: Finished.']]);

  const { session_id } = (await hub.ask('message.log', { last: 1 }))[0];
  await front('window.report', { focused: true, chats: [{ session: session_id, agent: a.id }] });
  await openDialog(hub, a);
  await openDialog(hub, b);
  await expect.poll(() => told.front.slice(1)).toMatchObject([[{ kind: 'needsInput', agent: b.id }]]);
  expect(told.back).toEqual([]);
});
