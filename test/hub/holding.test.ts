// Why a message waits, and what becomes of it and of its reply.
import { expect, test } from 'vitest';
import { echo } from '../support/hub/scripted-agent';
import { hubWithSession } from '../support/hub/test-hub';
import { refusal } from '../support/refusal';

const held = (reason) => ({ state: 'held', reason: expect.stringMatching(reason) });

test('waiting messages can be cancelled and retried, and a turn can be interrupted', async () => {
  const hub = await hubWithSession();
  const coder = await hub.spawnAgent('coder', { onPrompt: echo });
  await hub.ok('send', 'coder', 'work');
  const first = await hub.json('send', 'coder', 'first');
  const second = await hub.json('send', 'coder', 'second');
  expect(first).toMatchObject(held(/working/));
  expect(second).toMatchObject({ state: 'queued', reason: expect.stringMatching(/earlier message.*working/) });

  expect(await hub.json('cancel', first.id)).toMatchObject({ state: 'cancelled' });
  await hub.ok('interrupt', 'coder');
  await hub.untilState(second.id, 'delivered');
  expect(coder.texts()).toEqual(['work', 'second']);

  await hub.ok('retry', first.id);
  await hub.untilState(first.id, 'delivered');
  expect(await hub.rz('retry', first.id)).toMatchObject(refusal(/twice/));
});

test('--wait says so when no reply comes, or when the turn is cut short', async () => {
  const hub = await hubWithSession();
  const coder = await hub.spawnAgent('coder');
  const cutShort = hub.rz('send', '--wait', '60', 'coder', 'work');
  await expect.poll(coder.texts).toEqual(['work']);
  await hub.untilStatus('coder', 'working');
  expect(await hub.rz('send', '--wait', '0.2', 'coder', 'hi')).toMatchObject(refusal(/No reply.*still queued/));
  coder.type('\x1b');
  expect(await cutShort).toMatchObject(refusal(/did not answer.*interrupted/));
});

test('a reply is typed into its asker, unless a waiting call took it', async () => {
  const hub = await hubWithSession();
  const replyByCommand = async (agent, text) => {
    const { id, from } = agent.envelopes().at(-1);
    await agent.rz('send', '--ref', id, from, `I got ${text}`);
    agent.answer(undefined);
  };
  await hub.spawnAgent('coder', { onPrompt: replyByCommand });
  const asker = await hub.spawnRecorder('asker');
  const waited = await hub.json('send', '--wait', '30', 'coder', 'one', hub.as(asker));
  expect(waited.reply).toMatchObject({ from: 'coder', to: 'asker', ref: waited.id });

  const notWaited = await hub.json('send', 'coder', 'two', hub.as(asker));
  await expect.poll(asker.envelopes).toMatchObject([{ from: 'coder', ref: notWaited.id }]);
});

test('an agent is told when a message that it left in a queue can no longer be delivered', async () => {
  const hub = await hubWithSession();
  const coder = await hub.spawnAgent('coder');
  const sender = await hub.spawnRecorder('sender');
  await hub.ok('send', 'coder', 'work');
  const sent = await hub.json('send', 'coder', 'doomed', hub.as(sender));

  hub.panes.close({ session: 'main', pane: coder.pane.id });
  await hub.clock.advance(10_000);
  await expect
    .poll(sender.envelopes)
    .toMatchObject([
      { from: 'rz', ref: sent.id, kind: { kind: 'error', body: { message: expect.stringMatching(/doomed.*closed/) } } },
    ]);
  expect(await hub.message(sent.id)).toMatchObject({ state: 'failed' });
});

test('two agents that keep answering each other are paused until the person lets them go on', async () => {
  const hub = await hubWithSession();
  hub.configure('loop_guard:\n  exchanges: 2\n');
  const [a, b] = [await hub.spawnRecorder('a'), await hub.spawnRecorder('b')];
  for (const round of [1, 2]) {
    expect(await hub.json('send', 'b', `thanks ${round}`, hub.as(a))).toMatchObject({ state: 'delivered' });
    expect(await hub.json('send', 'a', `welcome ${round}`, hub.as(b))).toMatchObject({ state: 'delivered' });
  }
  const paused = await hub.json('send', 'b', 'thanks 3', hub.as(a));
  expect(paused).toMatchObject(held(/keep answering each other/));
  expect((await hub.json('log')).at(-1)).toMatchObject({ from: 'rz', to: 'user', unread: true });

  expect(await hub.json('send', 'b', 'from the person')).toMatchObject({ state: 'delivered' });
  await hub.ok('retry', paused.id);
  await expect.poll(b.texts).toEqual(['thanks 1', 'thanks 2', 'from the person', 'thanks 3']);
});

test("the person's own paste is never taken for a message that was held in the box", async () => {
  const hub = await hubWithSession();
  const coder = await hub.spawnAgent('coder');
  // The long pause before Enter is the person's chance to type.
  hub.configure('backends:\n  scripted:\n    typing: { submit_delay_ms: 4000 }\n');
  const sending = hub.json('send', 'coder', 'ours '.repeat(100));
  await expect.poll(coder.box).toMatch(/^\[\d+ characters\]$/);
  coder.type('x');
  expect(await hub.clock.hurry(sending)).toMatchObject(held(/together with other text/));

  coder.type("\x15\x1b[200~a long paste that is\nthe person's own\x1b[201~");
  hub.configure('');
  expect(await hub.json('explain', 'coder')).toMatchObject({ status: 'idle' });
  await hub.stop();
  expect(await hub.clock.hurry(hub.rz('send', '--wait', '5', 'coder', 'behind it'))).toMatchObject(
    refusal(/together with other text/),
  );
  expect([coder.box(), coder.submitted]).toEqual(['[37 characters]', []]);
});

test("Zellij's late answer to a question about the terminal is no draft, unless the person has added to it", async () => {
  const hub = await hubWithSession();
  const coder = await hub.spawnAgent('coder');
  coder.type('>|Zellij(4501)62;4;52c and mine');
  expect(await hub.json('send', 'coder', 'hello')).toMatchObject({ state: 'held' });
  coder.type('\x7f'.repeat(' and mine'.length));
  await expect.poll(coder.texts).toEqual(['hello']);
});

test('a reply does not go to a new agent that has the name of the one who asked', async () => {
  const hub = await hubWithSession();
  const [asker, answerer] = [await hub.spawnRecorder('asker'), await hub.spawnRecorder('answerer')];
  const question = await hub.json('send', 'answerer', 'well?', hub.as(asker));
  await hub.ok('close', 'asker');
  await hub.spawnRecorder('asker');
  expect(await hub.rz('send', '--ref', question.id, 'asker', 'yes', hub.as(answerer))).toMatchObject({
    exitCode: 1,
    stderr: expect.stringMatching(/has been closed/),
  });
});
