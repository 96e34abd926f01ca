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
    new RegExp(`needs-input, because the screen shows a dialog.*${sent.id}  held`, 's'),
  );

  await box.type('demo', 'n');
  await box.untilState(sent.id, 'delivered');
  await box.untilScreen('demo', /You said no.*user: patient.*I got this/s);
  expect((await box.ok('dump', 'demo')).match(/user: patient/g)).toHaveLength(1);
});

test('waiting messages can be cancelled and retried, and a turn can be interrupted', async () => {
  await box.ok('spawn', 'demo');
  await box.ok('send', 'demo', 'work 500');
  const first = await box.json('send', 'demo', 'first');
  const second = await box.json('send', 'demo', 'second');
  expect(first).toMatchObject(held(/working/));
  expect(second).toMatchObject({ state: 'queued', reason: expect.stringMatching(/earlier message.*working/) });

  expect(await box.json('cancel', first.id)).toMatchObject({ state: 'cancelled' });
  await box.ok('interrupt', 'demo');
  await box.untilState(second.id, 'delivered');
  expect(await box.ok('dump', 'demo')).not.toContain('user: first');

  await box.ok('retry', first.id);
  await box.untilState(first.id, 'delivered');
  expect(await box.rz('retry', first.id)).toMatchObject({ exitCode: 1, stderr: expect.stringMatching(/twice/) });
});

test('--wait says so when no reply comes, or when the turn is cut short', async () => {
  await box.ok('spawn', 'demo');
  const cutShort = box.rz('send', '--wait', '60', 'demo', 'work 500');
  await box.untilStatus('demo', 'working');
  expect(await box.rz('send', '--wait', '0.2', 'demo', 'hi')).toMatchObject({
    exitCode: 1,
    stderr: expect.stringMatching(/No reply.*still queued/),
  });
  await box.type('demo', '\x1b');
  expect(await cutShort).toMatchObject({ exitCode: 1, stderr: expect.stringMatching(/did not answer.*interrupted/) });
});

test('a reply is typed into its asker, unless a waiting call took it', async () => {
  await box.ok('spawn', 'demo');
  const asker = await spawnRecorder(box, 'asker');
  const waited = await box.json('send', '--wait', '30', 'demo', 'one', box.as(asker));
  expect(waited.reply).toMatchObject({ from: 'demo', to: 'asker', ref: waited.id });

  const notWaited = await box.json('send', 'demo', 'two', box.as(asker));
  await expect.poll(asker.envelopes).toMatchObject([{ from: 'demo', ref: notWaited.id }]);
});

test('the demo agent answers a ping, and can ask a peer', async () => {
  await box.ok('spawn', 'demo');
  const pinger = await spawnRecorder(box, 'pinger');
  await box.ok('send', '--raw', 'demo', '@@RZ:{"id":"p1","from":"pinger","kind":{"kind":"ping"},"ts":1}');
  await expect.poll(pinger.envelopes).toMatchObject([{ ref: 'p1', kind: { kind: 'pong' } }]);

  await box.ok('spawn', '-n', 'peer', 'rz', 'demo-agent');
  expect(await box.ok('send', '--wait', '30', 'demo', 'ask peer ready?')).toMatch(/I asked \*\*peer\*\*.*ready\?/s);
});

test('an agent is told when a message that it left in a queue can no longer be delivered', async () => {
  const demo = await box.json('spawn', 'demo');
  const sender = await spawnRecorder(box, 'sender');
  await box.ok('send', 'demo', 'work 500');
  const sent = await box.json('send', 'demo', 'doomed', box.as(sender));

  await box.action('close-pane', '--pane-id', demo.pane_id);
  await expect
    .poll(sender.envelopes)
    .toMatchObject([
      { from: 'rz', ref: sent.id, kind: { kind: 'error', body: { message: expect.stringMatching(/doomed.*closed/) } } },
    ]);
  expect(await box.message(sent.id)).toMatchObject({ state: 'failed' });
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

test('status lines come from rz status --set and from markers', async () => {
  const demo = await box.json('spawn', 'demo');
  await box.ok('status', '--set', 'reading the tests', box.as(demo));
  expect(await box.ok('status')).toMatch(
    /^2 panes \(2 running, 0 exited\)\n.* \| demo \| demo \| idle \| 0 msgs \| reading the tests$/m,
  );

  await box.ok(
    'spawn',
    '-n',
    'pulsing',
    '--no-bootstrap',
    'sh',
    '-c',
    'echo "||PULSE:STATUS step 2|| ||PULSE:SUMMARY porting||"; cat',
  );
  await expect.poll(() => box.row('pulsing')).toMatchObject({ status_line: 'step 2', summary: 'porting' });
});

test('an agent that shows no change for too long is stalled', async () => {
  await box.ok('spawn', 'demo');
  box.configure('stall_minutes: 0.02\n');
  await box.ok('send', 'demo', 'work 500');
  await expect.poll(() => box.row('demo')).toMatchObject({ status: 'working', stalled: true });
});

test('two agents that keep answering each other are paused until the person lets them go on', async () => {
  box.configure('loop_guard:\n  exchanges: 2\n');
  const [a, b] = [await spawnRecorder(box, 'a'), await spawnRecorder(box, 'b')];
  for (const round of [1, 2]) {
    expect(await box.json('send', 'b', `thanks ${round}`, box.as(a))).toMatchObject({ state: 'delivered' });
    expect(await box.json('send', 'a', `welcome ${round}`, box.as(b))).toMatchObject({ state: 'delivered' });
  }
  const paused = await box.json('send', 'b', 'thanks 3', box.as(a));
  expect(paused).toMatchObject(held(/keep answering each other/));
  expect((await box.json('log')).at(-1)).toMatchObject({ from: 'rz', to: 'user', unread: true });

  expect(await box.json('send', 'b', 'from the person')).toMatchObject({ state: 'delivered' });
  await box.ok('retry', paused.id);
  await expect.poll(b.texts).toEqual(['thanks 1', 'thanks 2', 'from the person', 'thanks 3']);
});

test("the person's own paste is never taken for a message that was held in the box", async () => {
  const demo = await box.json('spawn', 'demo');
  // The long pause before Enter is the person's chance to type.
  box.configure('backends:\n  demo:\n    typing: { submit_delay_ms: 4000 }\n');
  const sending = box.json('send', 'demo', 'ours');
  await box.untilScreen('demo', /demo> \[\d+ characters\]/);
  await box.type(demo.pane_id, 'x');
  const sent = await sending;
  expect(sent).toMatchObject(held(/together with other text/));

  await box.type(demo.pane_id, "\x15\x1b[200~a long paste that is the person's own\x1b[201~");
  await box.untilScreen('demo', /demo> \[37 characters\]/);
  box.configure('');
  expect(await box.json('explain', 'demo')).toMatchObject({ status: 'idle' });
  await box.ok('hub', 'stop');
  expect(await box.rz('send', '--wait', '2', 'demo', 'behind it')).toMatchObject({
    stderr: expect.stringMatching(/together with other text/),
  });
  expect(await box.ok('dump', 'demo')).toMatch(/demo> \[37 characters\]/);
});

test('a CLI behind a wrapper is still known to a new hub that cannot read its screen', async () => {
  await box.ok('spawn', '-n', 'wrapped', '--no-bootstrap', 'sh', '-c', 'rz demo-agent; echo "Some menu"; cat >typed');
  await box.untilStatus('wrapped', 'idle');
  await box.type('wrapped', '\x03');
  await box.untilScreen('wrapped', /Some menu/);
  await box.ok('hub', 'stop');
  expect(await box.json('send', 'wrapped', 'careful')).toMatchObject(held(/not recognised/));
});

test("Zellij's late answer to a question about the terminal is no draft, unless the person has added to it", async () => {
  await box.ok('spawn', 'demo');
  await box.type('demo', '>|Zellij(4501)62;4;52c and mine');
  await box.untilScreen('demo', /and mine/);
  const sent = await box.json('send', 'demo', 'hello');
  expect(sent).toMatchObject({ state: 'held' });
  await box.type('demo', '\x7f'.repeat(' and mine'.length));
  await box.untilScreen('demo', /I got this: “hello”/);
});
