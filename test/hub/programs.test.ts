// Delivery to programs that are no agent CLI.
import { expect, test } from 'vitest';
import { hubWithSession } from '../support/hub/test-hub';
import { expectEachInOrder } from '../support/many-senders';
import { refusal } from '../support/refusal';

test("8 senders' 400 messages arrive once each, alone, in each sender's order", async () => {
  const hub = await hubWithSession();
  await expectEachInOrder(hub, await hub.spawnRecorder('scribe'), 50);
});

test('only the person can write to a program that is not an agent', async () => {
  const hub = await hubWithSession();
  const coder = await hub.spawnAgent('coder');
  const stray = await hub.programIn('terminal_0');
  stray.pane.foreground = 'recorder';

  expect(await coder.rz('send', '0', 'from an agent')).toMatchObject(refusal(/not an agent/));
  await hub.ok('send', '0', 'from the person');
  expect(stray.envelopes()).toMatchObject([{ kind: { body: { text: 'from the person' } } }]);
});

test('a queue takes 1,000 messages, then refuses', async () => {
  const hub = await hubWithSession();
  await hub.spawnRecorder('scribe');
  await hub.ok('stop', 'scribe');
  const { call } = await hub.connect();
  for (let number = 0; number < 1000; number++) await call('message.send', { target: 'scribe', text: `${number}` });

  expect(await hub.rz('send', 'scribe', 'one more')).toMatchObject({
    exitCode: 1,
    stderr: expect.stringMatching(/already has 1000 messages waiting/),
  });
  expect(await hub.row('scribe')).toMatchObject({ pending: 1000 });
});
