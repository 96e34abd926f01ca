// Holding, replies and status, with the demo agent.
import { expect, test } from 'vitest';
import { spawnRecorder } from '../support/recording';
import { sharedSandbox } from '../support/sandbox';

const box = sharedSandbox();

const held = (reason) => ({ state: 'held', reason: expect.stringMatching(reason) });

test('a message waits for a draft, a dialog and a turn, and then goes by itself', async () => {
  await box.ok('spawn', 'demo');
  await box.type('demo', 'permission');
  const sent = await box.json('send', 'demo', 'patient');
  expect(sent).toMatchObject(held(/unsent text/));
  await box.untilScreen('demo', /demo> permission\n/);

  await box.type('demo', '\r');
  await box.untilStatus('demo', 'needs-input');
  await expect.poll(() => box.message(sent.id)).toMatchObject(held(/showing a dialog/));
  expect(await box.rz('interrupt', 'demo')).toMatchObject({ exitCode: 1, stderr: expect.stringMatching(/dialog/) });
  expect(await box.ok('explain', 'demo')).toMatch(
    new RegExp(`needs-input, because it told of a dialog.*screen: a dialog.*${sent.id}  held`, 's'),
  );

  await box.type('demo', 'n');
  await box.untilState(sent.id, 'delivered');
  await box.untilScreen('demo', /You said no.*user: patient.*I got this/s);
  expect((await box.ok('dump', 'demo')).match(/user: patient/g)).toHaveLength(1);
});

test('the demo agent answers a ping, and can ask a peer', async () => {
  await box.ok('spawn', 'demo');
  const pinger = await spawnRecorder(box, 'pinger');
  await box.ok('send', '--raw', 'demo', '@@RZ:{"id":"p1","from":"pinger","kind":{"kind":"ping"},"ts":1}');
  await expect.poll(pinger.envelopes).toMatchObject([{ ref: 'p1', kind: { kind: 'pong' } }]);

  await box.ok('spawn', '-n', 'peer', 'rz', 'demo-agent');
  expect(await box.ok('send', '--wait', '30', 'demo', 'ask peer ready?')).toMatch(/I asked \*\*peer\*\*.*ready\?/s);
});

test('an agent started by hand, or hidden by a wrapper, gets the same checks', async () => {
  await box.type('terminal_0', 'rz demo-agent\r');
  await expect
    .poll(() => box.row('terminal_0'))
    .toMatchObject({ name: 'demo', backend: 'demo', adopted: true, status: 'idle' });
  await box.ok('spawn', '-n', 'wrapped', '--no-bootstrap', 'sh', '-c', 'rz demo-agent; true');

  for (const name of ['demo', 'wrapped']) {
    await box.untilStatus(name, 'idle');
    await box.ok('send', name, 'permission');
    await box.untilStatus(name, 'needs-input');
    const sent = await box.json('send', name, 'yes');
    expect(sent).toMatchObject(held(/dialog/));
    await box.type(name, 'n');
    await box.untilState(sent.id, 'delivered');
    await box.untilScreen(name, /You said no.*I got this/s);
  }

  await box.type('terminal_0', '\x03');
  await expect.poll(() => box.row('terminal_0')).toMatchObject({ name: null, status: null });
});

test('a CLI behind a wrapper is still known to a new hub that cannot read its screen', async () => {
  await box.ok('spawn', '-n', 'wrapped', '--no-bootstrap', 'sh', '-c', 'rz demo-agent; echo "Some menu"; cat >typed');
  await box.untilStatus('wrapped', 'idle');
  await box.type('wrapped', '\x03');
  await box.untilScreen('wrapped', /Some menu/);
  await box.ok('hub', 'stop');
  expect(await box.json('send', 'wrapped', 'careful')).toMatchObject(held(/not recognised/));
});
