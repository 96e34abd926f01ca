import { expect, test } from 'vitest';
import { echo } from '../support/hub/scripted-agent';
import { hubWithSession } from '../support/hub/test-hub';
import { smallDisk } from '../support/small-disk';

const answer = (text) => ({ type: 'outcome', outcome: { kind: 'answer', text } });
const says = (agent, status) => agent.record([{ type: 'status', status }], 'status-file');
const textOf = ({ kind: { body } }) => body.text ?? body.message;

async function working(traits, options) {
  const hub = await hubWithSession(options);
  const agent = await hub.spawnAgent('a', traits);
  const { id } = await hub.json('send', 'a', 'work');
  const replies = async () => (await hub.json('log', 'a')).filter(({ ref }) => ref === id).map(textOf);
  const typed = async () => (await hub.json('log', 'a')).filter(({ source }) => source === 'pane').map(textOf);
  /** The status after that time has passed, with fresh looks at its pane. */
  const statusAfter = async (ms) => {
    for (const step of [0, ms / 2, ms / 2]) {
      await hub.clock.advance(step);
      await hub.ask('agent.explain', { target: 'a' });
    }
    return (await hub.row('a')).status;
  };
  return { hub, agent, id, replies, typed, statusAfter };
}

test('a screen at rest does not end the turn of an agent that says it is working', async () => {
  const { agent, replies, statusAfter } = await working();
  says(agent, 'working');
  agent.isWorking = false;
  agent.type('typed ahead');
  expect(await statusAfter(60_000)).toBe('working');
  agent.answer('the true one');
  await expect.poll(replies).toEqual(['the true one']);
});

test('an answer that is followed by more work is not the reply', async () => {
  const { agent, replies, typed, statusAfter } = await working();
  says(agent, 'working');
  agent.emit([{ type: 'tool', activity: 'Agent', isSubagent: true }, answer('I have started a subagent')]);
  expect(await statusAfter(60_000)).toBe('working');
  agent.emit([{ type: 'continued' }, answer('rejected by a hook'), { type: 'continued' }, answer('its result')]);
  says(agent, 'idle');
  expect(await statusAfter(10_000)).toBe('idle');
  expect(await replies()).toEqual(['its result']);
  expect(await typed()).toEqual([]);
});

test.each([
  ['an interrupt', (agent) => agent.type('\x1b'), /^The turn was interrupted/],
  ['a failure', (agent) => agent.endTurn({ kind: 'failed', error: 'HTTP 400' }), /^HTTP 400$/],
  ['a crash', (agent) => agent.exit(1), /^a exited before it replied/],
  [
    'a denial',
    (agent) =>
      agent.emit([
        { type: 'dialog', dialog: { key: 'k', kind: 'permission', parts: [{ text: 'rm', choices: [] }] } },
        { type: 'turn-ended' },
      ]),
    /^The turn ended because a permission was denied\.$/,
  ],
])('a turn that %s ends gives that one cause', async (_, end, cause) => {
  const { agent, replies } = await working();
  end(agent);
  await expect.poll(replies).toEqual([expect.stringMatching(cause)]);
});

test('what an agent writes to a waiting shell is no reply to a message that is still held', async () => {
  const hub = await hubWithSession();
  const agent = await hub.spawnAgent('a');
  const shell = { env: { ZELLIJ_SESSION_NAME: 'main', ZELLIJ_PANE_ID: '0' } };
  await hub.json('send', 'a', 'A', shell);
  const waiting = hub.json('send', '--wait', '60', 'a', 'B', shell);
  await expect.poll(async () => (await hub.row('a')).held_reason).toMatch(/working/);
  await agent.rz('send', 'terminal_0', 'about A');
  agent.answer('done with A');
  await expect.poll(() => agent.texts()).toEqual(['A', 'B']);
  agent.answer('done with B');
  expect(textOf((await waiting).reply)).toBe('done with B');
});

test.each(['look at this', 'ok then', 'ok'])(
  'a cancelled "ok" stays cancelled when the person types %j',
  async (words) => {
    const hub = await hubWithSession();
    const agent = await hub.spawnAgent('a', { onPrompt: echo });
    const take = agent.take.bind(agent);
    agent.take = (input) => [input, ...(input.paste ? [{ keys: 'x' }] : [])].forEach(take);
    const { id } = await hub.clock.hurry(hub.ask('message.send', { target: 'a', text: 'ok' }, { kind: 'editor' }));
    expect(await hub.ask('message.cancel', { id })).toMatchObject({ state: 'cancelled' });
    agent.draft = [];
    for (const ms of [0, 3000]) {
      await hub.clock.advance(ms);
      await hub.ask('agent.explain', { target: 'a' });
    }
    agent.type(`${words}\r`);
    await expect
      .poll(async () => (await hub.json('log', 'a')).map((one) => `${one.state} ${textOf(one)}`))
      .toEqual(['cancelled ok', `delivered ${words}`, `delivered I got ${words}`]);
  },
);

test('a reply that only the transcript had while the disk was full arrives once there is room', async (context) => {
  const disk = smallDisk(context);
  const { hub, agent, replies } = await working({ hooks: false, transcript: true }, { state: disk.folder });
  await hub.untilStatus('a', 'working');
  disk.fill();
  for (const size of [100_000, 1000, 1]) while ((await hub.rz('send', 'user', 'x'.repeat(size))).exitCode === 0);
  agent.answer('kept');
  await expect.poll(() => hub.logged.join()).toMatch(/record an agent's events/);
  expect(await replies()).toEqual([]);
  disk.makeRoom();
  await expect.poll(replies).toEqual(['kept']);
});

test.each([
  ['untouched', '', ['work', 'next']],
  ['changed by the person', ' and more', ['work']],
])('our own prompt, put back into the box and %s', async (_, added, texts) => {
  const { hub, agent, statusAfter } = await working();
  agent.type('\x1b');
  agent.draft = [{ text: agent.submitted[0] + added }];
  const next = await hub.ask('message.send', { target: 'a', text: 'next' });
  await statusAfter(10_000);
  if (added) await expect.poll(async () => (await hub.message(next.id)).reason).toMatch(/unsent text/);
  await expect.poll(() => agent.texts()).toEqual(texts);
});

test.each([
  ['a retry', { kind: 'login' }, (hub, id) => hub.ask('message.retry', { id })],
  ["the limit's reset", { kind: 'limit', until: Date.now() + 3_600_000 }, (hub) => hub.clock.advance(3_700_000)],
  ['a prompt of the person', { kind: 'login' }, (_, __, agent) => agent.type('fixed\r')],
])('after a refusal the queue waits for %s', async (_, problem, lift) => {
  const { hub, agent, statusAfter } = await working({ onPrompt: echo });
  const { id } = await hub.json('send', 'a', 'one');
  await hub.json('send', 'a', 'two');
  agent.endTurn({ kind: 'failed', error: 'Refused', problem });
  await statusAfter(60_000);
  await expect
    .poll(() => hub.row('a'))
    .toMatchObject({ problem: expect.stringMatching(/Refused/), held_reason: expect.stringMatching(/has a problem/) });
  expect(agent.texts()).toEqual(['work']);
  await lift(hub, id, agent);
  await expect.poll(() => agent.texts().slice(-2)).toEqual(['one', 'two']);
  expect(await hub.row('a')).toMatchObject({ problem: null });
});

test.each([
  [['send', '--wait', '20', 'a', 'more'], {}, /showing a dialog \("Run the tests\?"\)/],
  [['wait', 'a', '--until', 'idle', '--timeout', '20'], {}, /showing a dialog/],
  [['send', '--wait', '20', 'a', 'more'], { hooks: false }, /cannot be collected/],
])('rz %j is told at once of what stands in its way, and again at its time-out', async (args, traits, obstacle) => {
  const hub = await hubWithSession();
  const agent = await hub.spawnAgent('a', { ...traits, onPrompt: (self) => traits.hooks ?? void self.showDialog() });
  if (args[0] === 'wait') await hub.json('send', 'a', 'work');
  const told = [];
  const window = await hub.connect({ onChange: ({ text }) => told.push(text) });
  const call =
    args[0] === 'wait' ? ['agent.wait', { until: ['idle'] }] : ['message.send', { text: 'first', wait_seconds: 600 }];
  window.call(call[0], { target: 'a', ...call[1] }).catch(() => {});
  await expect.poll(() => told).toEqual([expect.stringMatching(obstacle)]);

  if (traits.hooks === false) agent.answer('unheard');
  const { exitCode, stderr } = await hub.clock.hurry(hub.rz(...args));
  expect(exitCode).not.toBe(0);
  expect(stderr.split('\n').at(-1)).toMatch(args[0] === 'send' && !('hooks' in traits) ? /showing a dialog/ : obstacle);
});

test("the person is told once of a problem, also when the message was a peer's", async () => {
  const { hub, agent } = await working();
  const notices = [];
  const window = await hub.connect({ kind: 'editor', onChange: (change) => notices.push(...(change.notices ?? [])) });
  await window.call('window.report', { focused: true, chats: [] });
  agent.endTurn({ kind: 'failed', error: 'HTTP 401', problem: { kind: 'login' } });
  await expect
    .poll(() => notices)
    .toMatchObject([{ kind: 'problems', text: expect.stringMatching(/refused: HTTP 401/) }]);
});

test('a key that does not clear our restored prompt is pressed once, and the message is held', async () => {
  const { hub, agent } = await working();
  agent.type('\x1b');
  agent.draft = [{ text: agent.submitted[0] }];
  const pressed = [];
  agent.take = ({ keys }) => pressed.push(keys);
  expect(await hub.clock.hurry(hub.json('send', 'a', 'next'))).toMatchObject({ state: 'held' });
  await expect.poll(async () => (await hub.row('a')).held_reason).toMatch(/unsent text/);
  expect(pressed).toHaveLength(1);
});

test("the person's command goes before the messages that wait for a problem", async () => {
  const { hub, agent } = await working();
  await hub.json('send', 'a', 'one');
  agent.endTurn({ kind: 'failed', error: 'Refused', problem: { kind: 'login' } });
  await hub.json('send', '--raw', 'a', '/login');
  await expect.poll(() => agent.submitted.slice(1)).toEqual(['/login']);
});

test('a waiter is told of an answer with no text', async () => {
  const hub = await hubWithSession();
  await hub.spawnAgent('a', { onPrompt: (agent) => agent.answer(undefined) });
  expect((await hub.rz('send', '--wait', '600', 'a', 'hello')).stderr).toMatch(/without any text/);
});

test('an agent cannot answer a message that it has only seen in the log', async () => {
  const { hub, agent } = await working();
  const { id } = await hub.json('send', 'a', 'held');
  expect((await agent.rz('send', '--ref', id, 'user', 'early')).stderr).toMatch(/not been delivered to you/);
});

test('only a bare shell may write as the person, or answer a dialog', async () => {
  const hub = await hubWithSession();
  const wrapper = await hub.spawnRecorder('wrapper');
  await hub.spawnAgent('a');
  expect((await wrapper.rz('send', '--from', 'user', 'a', 'hello')).stderr).toMatch(/cannot write as "user"/);
  expect((await wrapper.rz('answer', 'a', '1')).stderr).toMatch(/Only the person/);
  expect((await wrapper.rz('send', '--from', 'ci', 'a', 'hello')).exitCode).toBe(0);
});
