import { readFileSync } from 'node:fs';
import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { pathsFor } from '../../src/common/paths';
import { connectToHub } from '../support/hub-connection';
import { signal } from '../support/processes.mjs';
import { recorderCommand, spawnRecorder, submitted, unwrap } from '../support/recording';
import { sandbox, sandboxWithSession } from '../support/sandbox';
import { tools } from '../support/tools';

const GRANTS = 'home/.cache/zellij/permissions.kdl';

async function withBridge() {
  const box = await sandboxWithSession();
  await box.ok('bridge', 'enable');
  return box;
}

/**
 * Zellij hangs up on about one caller in fifty, having passed its call on. So this calls until there is an answer,
 * and gives the number of calls, each of which must have been carried out once.
 */
async function untilAnswered(call) {
  for (let calls = 1; calls <= 5; calls++) {
    const answer = await call();
    if (answer) return { answer, calls };
  }
  throw new Error('Five calls in a row got no answer.');
}

const callPipe = (box, args, payload = 'x', name = 'rz') =>
  box.action('pipe', `--name=${name}`, ...(args ? [`--args=${args}`] : []), '--', payload);

/** All that a caller of `zellij pipe` is told, a line each. */
async function pipe(box, ...call) {
  const { answer, calls } = await untilAnswered(() => callPipe(box, ...call));
  return { answers: answer.split('\n').map((line) => JSON.parse(line)), calls };
}

const times = (calls, value) => Array(calls).fill(value);
const refused = (reason) => ({ answers: [{ ok: false, error: expect.stringMatching(reason) }] });
const pipesOf = (box) => box.processes().filter(({ command }) => command.includes(' action pipe '));
const plugins = async (box) => (await box.query('list-panes', '--json')).match(/"plugin_url": ".*bridge.wasm/g) ?? [];

test('it is loaded only once the person agrees, and disabling it leaves Zellij as it was', async () => {
  const box = sandbox();
  const others = '"/opt/other \\"plugin\\".wasm" {\n    RunCommands\n}\n';
  box.write(GRANTS, others);
  await box.ok('session', 'new', 'main');
  const demo = await box.json('spawn', 'demo');
  await box.attach();
  expect(await box.rz('bridge', 'enable', box.as(demo))).toMatchObject({
    exitCode: 1,
    stderr: expect.stringMatching(/Only the person/),
  });
  expect(await box.json('bridge', 'status')).toMatchObject({ enabled: false, sessions: [{ route: 'cli' }] });
  expect([box.read(GRANTS), await plugins(box)]).toEqual([others, []]);
  const layout = await box.query('dump-layout');

  expect(await box.ok('bridge', 'enable')).toMatch(/WriteToStdin.*RunActionsAsUser.*main +pipe/s);
  expect(box.read(GRANTS)).toContain(others);
  expect([await box.query('dump-layout'), await box.focusedPanes()]).toEqual([layout, ['terminal_0']]);

  await box.ok('session', 'new', 'later');
  await box.ok('hub', 'stop');
  await expect
    .poll(async () => (await box.json('bridge', 'status')).sessions.map(({ route }) => route))
    .toEqual(['pipe', 'pipe']);
  expect(await plugins(box)).toHaveLength(1);

  expect(await box.json('bridge', 'disable')).toMatchObject({ enabled: false, sessions: [{ route: 'cli' }, {}] });
  expect(box.read(GRANTS)).toBe(others);
  await expect.poll(async () => [await plugins(box), pipesOf(box)]).toEqual([[], []]);
  expect(await box.ok('send', '--session', 'main', '--wait', '30', 'demo', 'hi')).toContain('I got this');
});

test('a grant that was taken away is not given again unasked', async () => {
  const box = await withBridge();
  await box.ok('hub', 'stop');
  box.write(GRANTS, '');
  expect((await box.json('bridge', 'status')).sessions).toMatchObject([
    { route: 'cli', reason: expect.stringMatching(/grant is gone.*rz bridge enable/) },
  ]);
  expect(box.read(GRANTS)).toBe('');
});

test("a message starts no process, also after the plugin's own tab has closed", async () => {
  const box = sandbox();
  const script = `#!/bin/sh\necho "$3" >>"${box.folder}/calls"\nexec "${tools.zellij}" "$@"\n`;
  box.env.RZ_ZELLIJ = box.write('bin/counting-zellij', script, { mode: 0o755 });
  box.configure('tab_names: { tabs: none }');
  await box.ok('session', 'new', 'main');
  await box.ok('bridge', 'enable');
  const scribe = await spawnRecorder(box, 'scribe');
  await box.ok('spawn', 'demo');
  await box.ok('close', '0');
  const call = await connectToHub(box, { kind: 'editor' });

  box.write('calls', '');
  const startedAt = Date.now();
  const texts = Array.from({ length: 30 }, (_, index) => `message ${index}`);
  for (const text of texts) await call('message.send', { target: scribe.pane_id, text });
  expect((await call('message.send', { target: 'demo', text: 'hi', wait_seconds: 30 })).reply).toBeDefined();

  // All that is left is the listing that looks for new panes, every three seconds.
  const calls = box.read('calls').split('\n').filter(Boolean);
  expect(calls.filter((action) => action !== 'list-panes')).toEqual([]);
  expect(calls.length).toBeLessThanOrEqual((Date.now() - startedAt) / 3000 + 2);
  expect(scribe.texts()).toEqual(texts);
});

test('the original rz sends, broadcasts and sets a timer with two clients attached, and each arrives once', async () => {
  const box = await sandboxWithSession();
  await box.attach();
  await box.ok('bridge', 'enable');
  await box.attach();
  const [a, b] = [await spawnRecorder(box, 'a'), await spawnRecorder(box, 'b')];
  await box.ok('spawn', '-n', 'echo', '--no-bootstrap', 'sh', '-c', 'cat >/dev/null');
  const demo = await box.json('spawn', 'demo');
  await box.ok('send', 'demo', 'permission');
  await box.untilStatus('demo', 'needs-input');
  const env = { ZELLIJ: '0', ZELLIJ_SESSION_NAME: 'main', ZELLIJ_PANE_ID: a.pane_id.replace('terminal_', '') };
  const original = async (...args) => {
    for (;;) {
      const { all } = await box.run(tools.originalRz, args, { env, all: true });
      // Zellij says this of a live session when calls collide, and has then done nothing.
      if (!/Session 'main' not found|no active session/i.test(all)) return all;
    }
  };
  const saying = (pattern, ...args) => untilAnswered(async () => pattern.test(await original(...args)));

  expect(await original('send', b.pane_id, 'one, with = and %2C')).toBe('');
  await expect.poll(b.texts).toHaveLength(1);
  // When its probe gets no answer, the original types into every pane itself, and so answers the dialog.
  env.RZ_HUB = '1';
  const broadcasts = (await saying(/^broadcast to 3 panes \(via hub\)$/, 'broadcast', 'to all')).calls;
  const timers = (await saying(/^timer \d+ set for 1s$/, 'timer', '1', 'wake up')).calls;
  await original('send', '--ref', 'r1', 'echo', 'by name');
  const timer = { from: 'rz', kind: { kind: 'timer', body: { label: 'wake up' } } };
  await expect.poll(a.envelopes).toMatchObject(times(timers, timer));
  await original('send', 'nobody', 'lost');

  await expect.poll(() => a.texts().slice(timers)).toEqual([expect.stringMatching(/"lost".*no agent or pane named/)]);
  expect(b.texts()).toEqual(['one, with = and %2C', ...times(broadcasts, 'to all')]);
  const { pane_id } = await box.row('echo');
  await expect
    .poll(async () => (await original('log', pane_id)).replace(/^\[\d\d:\d\d:\d\d\] /gm, '').split('\n'))
    .toEqual([...times(broadcasts, `${a.pane_id}> to all`), `${a.pane_id}> by name`]);
  expect(await box.row(demo.pane_id)).toMatchObject({ status: 'needs-input', pending: broadcasts });
  expect(await box.ok('dump', '0')).not.toContain('@@RZ');
});

test('it answers every action of the pipe protocol, once', async () => {
  const box = await withBridge();
  for (let clients = 0; clients < 2; clients++) await box.attach();
  const data = async (...call) => {
    const { answers, calls } = await pipe(box, ...call);
    expect(answers).toMatchObject([{ ok: true }]);
    return { ...answers[0].data, calls };
  };
  await box.ok('spawn', 'demo');
  await box.type('terminal_0', `${recorderCommand(box, 'own').join(' ')}\r`);
  await box.untilScreen('terminal_0', /recording/);

  expect(await data('action=register,pane_id=0,name=a%2Cb%3D%25,capabilities=review%2Ctest')).toMatchObject({
    name: 'a,b=%',
  });
  expect((await data('action=list')).agents).toMatchObject([
    { name: 'demo' },
    { pane_id: 'terminal_0', capabilities: ['review', 'test'] },
  ]);
  expect(await data('action=status')).toMatchObject({ total: 2, active: 2, dead: 0, tick: expect.any(Number) });
  expect(await data('action=ping')).toMatchObject({ pong: true });
  expect(await data('action=ping,from=terminal_0,target=demo')).toMatchObject({ status: 'idle' });
  const text = 'two\nlines\u2028, 日本語 %20';
  const sent = await data('action=send,target=terminal_0,from=demo', text);
  const broadcast = await data('action=broadcast,from=demo', 'to all');
  expect(broadcast).toMatchObject({ delivered: 1 });
  const received = () => submitted(box, 'own').map(unwrap);
  await expect
    .poll(() => received().map(({ from, kind }) => `${from}: ${kind.body.text}`))
    .toEqual([...times(sent.calls, `demo: ${text}`), ...times(broadcast.calls, 'demo: to all')]);
  expect(received()[sent.calls - 1].id).toBe(sent.message_id);

  let timer;
  const cancelled = await untilAnswered(async () => {
    timer = (await data('action=timer,target=demo,seconds=600')).timer_id;
    return callPipe(box, `action=cancel_timer,timer_id=${timer}`);
  });
  expect(JSON.parse(cancelled.answer)).toEqual({ ok: true, data: { cancelled: timer } });
  expect(await pipe(box, `action=cancel_timer,timer_id=${timer}`)).toMatchObject(refused(/no timer/));

  await callPipe(box, 'action=unregister,pane_id=terminal_0');
  await expect.poll(() => box.row('terminal_0')).toMatchObject({ name: null });
  expect(await pipe(box, 'action=send,target=0,from=demo')).toMatchObject(refused(/not an agent/));
  expect(await data('action=register,pane_id=0')).toMatchObject({ name: 'agent' });
  await box.type('terminal_0', '\x04');
  await expect.poll(() => box.row('terminal_0')).toMatchObject({ name: null });
});

test('pane_status gives a program a status, and on_focus replaces it when the person looks', async () => {
  const box = await withBridge();
  await box.attach();
  const scribe = await spawnRecorder(box, 'scribe');
  const report = (fields) =>
    callPipe(box, '', JSON.stringify({ pane_id: scribe.pane_id.slice(9), ...fields }), 'pane_status');

  expect(await report({ status: 'pending' })).toBe('');
  await box.untilStatus('scribe', 'needs-input');
  const sent = await box.json('send', 'scribe', 'later');
  expect(sent).toMatchObject({ state: 'held', reason: expect.stringMatching(/waiting for the person/) });
  await report({ status: 'done', on_focus: 'idle', extra: 1 });
  await box.untilState(sent.id, 'delivered');
  expect(await box.row('scribe')).toMatchObject({ status: 'idle', reported_status: 'done' });

  await box.ask('pane.focus', { target: 'scribe' });
  await expect.poll(() => box.row('scribe')).toMatchObject({ reported_status: 'idle' });
  expect(await pipe(box, '', '{"pane_id":1,"status":"idle"}', 'pane_status')).toMatchObject(
    refused(/pane_id: must be a string of digits/),
  );
});

test('with no hub a caller gets an error, and no pipe is left behind', async () => {
  const box = await withBridge();
  await box.attach();
  for (const end of [() => box.ok('hub', 'stop'), async () => signal(await box.hubPid(), 'SIGKILL')]) {
    await expect.poll(async () => (await box.json('bridge', 'status')).sessions).toMatchObject([{ route: 'pipe' }]);
    await end();
    await expect.poll(() => pipesOf(box)).toEqual([]);
    expect(await pipe(box, 'action=send,target=0')).toMatchObject(refused(/hub is not running/));
  }
});

test('malformed pipe calls each get one error, and the hub and the plugin carry on', async () => {
  const box = await withBridge();
  const pid = await box.hubPid();
  const junk = fc.string({ unit: 'binary', minLength: 1, maxLength: 200 }).map((text) => text.replaceAll('\0', '%'));
  const value = junk.map((text) => `?${text.replace(/[,=]/g, '%')}`);
  const calls = fc.oneof(
    fc.tuple(
      value.map((action) => `action=${action}`),
      junk,
    ),
    fc.tuple(
      fc
        .tuple(fc.constantFrom('send', 'register', 'unregister', 'timer', 'cancel_timer', 'ping'), value)
        .map(([action, text]) => `action=${action},target=${text},pane_id=${text},seconds=${text},timer_id=${text}`),
      junk,
    ),
    fc.tuple(fc.constant(''), fc.oneof(junk, fc.json()), fc.constantFrom('rz', 'pane_status')),
  );
  await fc.assert(
    fc.asyncProperty(calls, async (call) => void expect(await pipe(box, ...call)).toMatchObject(refused(/\w/))),
    { seed: 5, numRuns: 80 },
  );
  for (const input of [`${'\x01'.repeat(128 * 1024 - 1)}\n`, `${'é'.repeat(300_000)}\n`]) {
    const args = ['--session=main', 'pipe', '--name=rz', '--args=action=send,target=nobody'];
    const { answer } = await untilAnswered(async () => (await box.run('zellij', args, { input })).stdout);
    expect({ answers: [JSON.parse(answer)] }).toMatchObject(
      refused(input.startsWith('é') ? /limit of 128 KB/ : /no agent or pane/),
    );
  }

  expect((await pipe(box, 'action=ping')).answers).toEqual([{ ok: true, data: { pong: true } }]);
  expect(await box.hubPid()).toBe(pid);
  expect(readFileSync(pathsFor(box.env).log, 'utf8')).not.toContain('[error]');
});
