import { expect, test } from 'vitest';
import { echo } from '../support/hub/scripted-agent';
import { hubWithSession } from '../support/hub/test-hub';

async function withAgent(traits) {
  const hub = await hubWithSession();
  return { hub, agent: await hub.spawnAgent('a', { channel: true, onPrompt: echo, ...traits }) };
}

test.each([
  ['a large pane', {}, () => {}, 'keys'],
  ['a small pane', {}, (agent) => agent.resize(8), 'channel'],
  ['a small pane and no channel', { channel: false }, (agent) => agent.resize(8), 'keys'],
  ["the person's own keys", { ownKeys: {} }, () => {}, 'channel'],
])('with %s a message arrives once', async (_, traits, arrange, route) => {
  const { hub, agent } = await withAgent(traits);
  arrange(agent);
  const text = 'long '.repeat(140).trim();
  const { reply } = await hub.json('send', '--wait', '30', 'a', text);
  expect(reply.kind.body.text).toBe(`I got ${text}`);
  expect(agent.routes).toEqual([route]);
});

test('the empty box of a program that was started again is no proof of delivery', async () => {
  const { hub, agent } = await withAgent({ hooks: false, channel: false });
  agent.submitDraft = () => {
    agent.draft = [];
    agent.leaveEvent({ rz_script: 'launched' });
  };
  expect(await hub.clock.hurry(hub.ask('message.send', { target: 'a', text: 'hello' }))).toMatchObject({
    state: 'unconfirmed',
  });
});

test("a channel that refuses on purpose holds a peer's message, and the person's is typed", async () => {
  const { hub, agent } = await withAgent({ refusal: 'was stopped by the person' });
  const peer = await hub.spawnAgent('peer');
  agent.resize(8);
  const held = JSON.parse((await peer.rz('--json', 'send', 'a', 'from a peer')).stdout);
  expect(held).toMatchObject({ state: 'held', reason: 'a was stopped by the person.' });
  await hub.ask('message.cancel', { id: held.id });
  await hub.json('send', '--wait', '30', 'a', 'from the person');
  expect(agent.routes).toEqual(['keys']);
});

test.each([
  ['took it', true, 'delivered'],
  ['says nothing', false, 'unconfirmed'],
])(
  'a hub that stops while the channel has a message does not send it again: the agent %s',
  async (_, takesIt, state) => {
    const { hub, agent } = await withAgent();
    agent.resize(8);
    const given = [];
    agent.takeFromChannel = (text) => new Promise(() => given.push(text));
    hub.ask('message.send', { id: 'once', target: 'a', text: 'hello' }).catch(() => {});
    await expect.poll(() => given).toHaveLength(1);
    await hub.stop();
    if (takesIt) agent.takePrompt(given[0], 'channel');
    await hub.start();
    await hub.clock.hurry(hub.untilState('once', state));
    expect(given).toHaveLength(1);
    expect(agent.routes).not.toContain('keys');
  },
);
