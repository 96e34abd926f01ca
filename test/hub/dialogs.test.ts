import { expect, test } from 'vitest';
import { hubWithSession } from '../support/hub/test-hub';

async function asking(part, options, traits = { channel: true }) {
  const hub = await hubWithSession();
  const agent = await hub.spawnAgent('a', traits);
  await hub.json('send', 'a', 'work');
  agent.showDialog(part, options);
  await hub.untilStatus('a', 'needs-input');
  return { hub, agent, dialog: async () => (await hub.row('a')).dialog };
}

test('a plan is whole in a small pane, and takes feedback', async () => {
  const text = Array.from({ length: 80 }, (_, step) => `${step + 1}. Step`).join('\n');
  const { hub, agent, dialog } = await asking(
    { text, choices: ['Yes', 'No, keep planning'], text_goes: 1 },
    { kind: 'plan' },
  );
  agent.resize(8);
  expect(await dialog()).toMatchObject({ kind: 'plan', text, is_cut: false, takes_text: true });
  expect((await hub.rz('answer', 'a', 'yes', '--text', 'Shorter')).stderr).toMatch(/only with "No, keep planning"/);
  await hub.ok('answer', 'a', '--text', 'Shorter');
  expect(agent.decisions).toEqual([[{ choices: [1], text: 'Shorter' }]]);
});

test('several questions come one after the other, also across a restart of the hub', async () => {
  const colours = { text: 'Which?', choices: ['Red', 'Green', 'Blue'], multiple: true };
  const moreParts = [{ text: 'Why?', choices: ['Taste'], text_goes: 'alone' }];
  const { hub, agent, dialog } = await asking(colours, { kind: 'question', moreParts });
  const first = await dialog();
  expect(first).toMatchObject({ text: 'Question 1 of 2\n\nWhich?', multiple: true, takes_text: false });
  await hub.ok('answer', 'a', 'red', '3');
  await hub.restart();
  expect((await hub.rz('answer', 'a', '1', '--dialog', first.id)).stderr).toMatch(/another dialog/);
  expect((await hub.rz('answer', 'a', '1', '--text', 'Both')).stderr).toMatch(/a choice or a text, not both/);
  await hub.ok('answer', 'a', '--text', 'It is calm');
  expect(agent.decisions).toEqual([[{ choices: [0, 2] }, { choices: [], text: 'It is calm' }]]);
});

test('an answer that keys cannot give is refused, and nothing is pressed', async () => {
  const { hub, agent } = await asking({ text_goes: 1 }, {}, { channel: false });
  expect((await hub.rz('answer', 'a', '1', '2')).stderr).toMatch(/takes one choice/);
  expect((await hub.rz('answer', 'a', '--text', 'Not now')).stderr).toMatch(/answer in its pane/);
  expect(agent.decisions).toEqual([]);
  await hub.ok('answer', 'a', 'no');
  expect(agent.decisions).toEqual([[{ choices: [1] }]]);
});

test('keys never answer another dialog than the one on the card', async () => {
  const { hub, agent, dialog } = await asking({ text: 'ls' }, {}, { channel: false });
  agent.showDialog({ text: 'rm -rf src' });
  expect(await dialog()).toMatchObject({ text: 'ls' });
  expect((await hub.rz('answer', 'a', 'yes')).stderr).toMatch(/answer in its pane/);
  expect(agent.decisions).toEqual([]);
});

test('a dialog that only a small screen shows is marked as cut, and can be closed', async () => {
  const { hub, agent, dialog } = await asking({}, {}, { hooks: false });
  agent.resize(8);
  await expect.poll(dialog).toMatchObject({ is_cut: true, choices: ['Yes', 'No', 'Close (Escape)'] });
  await hub.ok('answer', 'a', 'close');
  expect(agent.decisions).toEqual([undefined]);
});

test('a screen that takes the place of the input box needs input, and holds messages until it is closed', async () => {
  const hub = await hubWithSession();
  const agent = await hub.spawnAgent('a');
  agent.screen = 'Version 1.0\nCost: nothing';
  await hub.json('send', 'a', 'hello');
  await hub.untilStatus('a', 'needs-input');
  expect((await hub.row('a')).dialog).toMatchObject({ kind: 'other', text: agent.screen });
  const take = agent.take.bind(agent);
  agent.take = (input) => (agent.screen && input.keys === '\x1b' ? (agent.screen = undefined) : take(input));
  expect(agent.texts()).toEqual([]);
  await hub.ok('answer', 'a', 'close');
  await expect.poll(() => agent.texts()).toEqual(['hello']);
});
