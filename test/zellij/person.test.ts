// What the hub does for the person alone: answers, steps, bookmarks and notices.
import { expect, test } from 'vitest';
import { connectToHub } from '../support/hub-connection';
import { sharedSandbox } from '../support/sandbox';

const box = sharedSandbox();
const failed = (reason) => ({ exitCode: 1, stderr: expect.stringMatching(reason) });

async function openDialog(name) {
  await box.ask('message.send', { target: name, text: 'permission' });
  await expect.poll(async () => (await box.row(name)).dialog).not.toBeNull();
  return (await box.row(name)).dialog;
}

test('rz answer chooses in the dialog that was shown, and in no other', async () => {
  const demo = await box.json('spawn', 'demo');
  const first = await openDialog('demo');
  expect(await box.ok('answer', 'demo')).toBe('The demo agent wants to pretend to run the tests.\n\n  1. Yes\n  2. No');
  expect(await box.rz('answer', 'demo', 'yes', box.as(demo))).toMatchObject(failed(/Only the person/));
  expect(await box.rz('answer', 'demo', '3')).toMatchObject({
    exitCode: 2,
    stderr: expect.stringMatching(/2 for "No"/),
  });
  await box.ok('answer', 'demo', 'no');
  await box.untilScreen('demo', /You said no/);
  expect(await box.rz('answer', 'demo', '1')).toMatchObject(failed(/not showing a dialog/));

  const second = await openDialog('demo');
  expect(await box.rz('answer', 'demo', '1', '--dialog', first.id)).toMatchObject(failed(/another dialog/));
  const clicks = [1, 2].map(() => box.ask('agent.answer', { target: 'demo', choice: '1', dialog_id: second.id }));
  expect((await Promise.allSettled(clicks)).map(({ status }) => status).sort()).toEqual(['fulfilled', 'rejected']);
  await box.untilScreen('demo', /I pretended to run/);
});

test('each step waits for the one before, and none follows a turn that was interrupted', async () => {
  await box.ok('spawn', 'demo');
  const editor = await connectToHub(box, { kind: 'editor' });
  await editor('message.send-steps', {
    target: 'demo',
    steps: ['work 1', '/compact', 'work 500', 'never', 'nor this'],
  });
  await box.untilScreen('demo', /I worked for 1 second.*Ran \/compact.*you: work 500/s);
  await box.ok('interrupt', 'demo');
  await expect
    .poll(async () =>
      (await box.ask('message.log', { target: 'demo' }))
        .filter(({ from }) => from === 'user')
        .map(({ state }) => state),
    )
    .toEqual(['delivered', 'delivered', 'delivered', 'cancelled', 'cancelled']);
});

test('a bookmark is inserted, and run only with exec; a project file counts once it is trusted', async () => {
  box.write(
    'home/.config/zellij/.zellij_bookmarks.yaml',
    'vars: { to: made }\nbookmarks:\n  - { name: make, cmds: ["touch {{to}}", "echo done"], labels: [files] }\n',
  );
  box.write(
    'project/.rz/bookmarks.yaml',
    'bookmarks:\n  - { name: now, exec: true, vars: { to: ran }, cmds: [bookmark::make] }\n',
  );
  expect(await box.rz('bookmark', 'list')).toMatchObject({
    stdout: '1  make    files',
    stderr: expect.stringMatching(/rz trust/),
  });
  await box.ok('trust');
  expect(await box.ok('bookmark', 'show', '2')).toBe('touch ran \\\n&& echo done');

  await box.ok('bookmark', 'run', 'now', '--pane', '0');
  await expect.poll(() => box.read('project/ran')).toBe('');
  await box.type('terminal_0', 'rz bookmark run make\r');
  await box.untilScreen('0', /\$ touch made \\\n&& echo done$/);
  expect(box.read('project/made')).toBeUndefined();
  await box.type('terminal_0', '\r');
  await expect.poll(() => box.read('project/made')).toBe('');

  await box.ok('spawn', 'demo');
  await openDialog('demo');
  expect(await box.rz('bookmark', 'run', 'make', '--pane', 'demo')).toMatchObject(
    failed(/Nothing was inserted.*dialog/),
  );
  expect(await box.rz('bookmark', 'show', '--file', 'none.yaml', 'x')).toMatchObject(failed(/does not exist/));
});

test('one window is told of each event, once, and of none that the person is looking at', async () => {
  const [a, b] = [await box.json('spawn', '-n', 'a', 'demo'), await box.json('spawn', '-n', 'b', 'demo')];
  const told = { front: [], back: [] };
  const window = async (name, presence) => {
    const call = await connectToHub(box, { kind: 'editor', onChange: ({ notices }) => told[name].push(notices) });
    await call('window.report', presence);
    return call;
  };
  const front = await window('front', { focused: true, chats: [] });
  await window('back', { focused: false, chats: [] });

  await Promise.all([a, b].map((agent) => box.ok('send', 'user', 'Finished.', box.as(agent))));
  await expect
    .poll(() => told.front.map((notices) => notices.map(({ text }) => text).sort()))
    .toEqual([['a: Finished.', 'b: Finished.']]);

  const { session_id } = (await box.ask('message.log', { last: 1 }))[0];
  await front('window.report', { focused: true, chats: [{ session: session_id, agent: a.id }] });
  await openDialog('a');
  await openDialog('b');
  await expect.poll(() => told.front.slice(1)).toMatchObject([[{ kind: 'needsInput', agent: b.id }]]);
  expect(told.back).toEqual([]);
});
