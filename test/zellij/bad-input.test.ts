import { renameSync } from 'node:fs';
import path from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { connectToHub } from '../support/hub-connection';
import { sandbox, Sandbox } from '../support/sandbox';

function expectOneSentence(result, exitCode, pattern) {
  expect(result.stderr).toMatch(pattern);
  expect(result.stderr).toMatch(/^rz: [^\n]+\.$/);
  expect(result).toMatchObject({ exitCode, stdout: '' });
}

describe('with a session', () => {
  let box;
  beforeAll(async () => {
    box = new Sandbox();
    await box.ok('session', 'new', 'main');
    await box.ok('spawn', '-n', 'taken', 'demo');
  });
  afterAll(() => box.close());

  test.each([
    ['an unknown agent', ['send', 'nobody', 'hi'], 1, /no agent or pane named "nobody".*rz list/],
    ['an unknown pane', ['close', '99'], 1, /no agent or pane named "99"/],
    ['an unknown pane to read', ['dump', 'terminal_99'], 1, /no agent or pane named "terminal_99"/],
    ['an unknown session', ['list', '--session', 'nope'], 1, /no session named "nope".*"main"/],
    ['a missing program', ['spawn', 'no-such-program'], 1, /"no-such-program" was not found: install it/],
    ['an agent CLI that is not installed', ['spawn', 'claude'], 1, /"claude" was not found/],
    ['a missing folder', ['spawn', '--cwd', 'nowhere', 'cat'], 1, /folder .*nowhere does not exist/],
    ['a name already taken', ['spawn', '-n', 'taken', 'cat'], 1, /already has an agent named "taken": choose another/],
    ['a name like a pane id', ['spawn', '-n', '7', 'cat'], 2, /looks like a pane id/],
    ["the person's name", ['spawn', '-n', 'user', 'cat'], 2, /is reserved/],
    ['a bad colour', ['spawn', '--color', 'reddish', 'cat'], 2, /color: must be six hex digits/],
    ['an empty message', ['send', 'taken', ' \n'], 2, /message is empty/],
    ['an empty first prompt', ['spawn', '-p', '', 'demo'], 2, /message is empty/],
    ['a message over 1 MB', ['send', 'taken', '-', { input: 'x'.repeat(1024 * 1024 + 1) }], 1, /limit is 1 MB/],
    ['a message that is not UTF-8', ['send', 'taken', '-', { input: Buffer.from([0x63, 0xe9]) }], 2, /not UTF-8/],
    ['id outside a pane', ['id'], 1, /not a Zellij pane/],
    ['a session name already taken', ['session', 'new', 'main'], 1, /already running/],
    ['a session name too long for its socket', ['session', 'new', 'x'.repeat(100)], 1, /too long.*at most \d+ bytes/],
    ['a session name with a slash', ['session', 'new', '../x'], 2, /cannot name a session/],
    ['an unknown message', ['cancel', 'abc'], 1, /no message with the id "abc"/],
    ['resuming a running agent', ['resume', 'taken'], 1, /already running/],
    [
      'adopting with a program that cannot resume',
      ['adopt', 'demo', 'abc'],
      1,
      /cannot resume a conversation by its id/,
    ],
  ])('%s', async (_, args, exitCode, pattern) => {
    expectOneSentence(await box.rz(...args), exitCode, pattern);
    expect(await box.panes()).toHaveLength(2);
  });

  test.each([
    [['send', 'taken']],
    [['frobnicate']],
    [['send', '--wait', 'soon', 'taken', 'hi']],
    [['log', '--last', '-1']],
  ])('wrong usage: %j', async (args) => {
    expect(await box.rz(...args)).toMatchObject({ exitCode: 2, stderr: expect.stringMatching(/^rz: .*--help/s) });
  });

  test('with --json, a failure is JSON too', async () => {
    const { stdout, exitCode } = await box.rz('send', '--json', 'nobody', 'hi');
    expect([exitCode, JSON.parse(stdout).error.code]).toEqual([1, 'unknown-target']);
  });

  test('a program that fails at once is reported', async () => {
    const result = await box.rz('spawn', '--no-bootstrap', 'sh', '-c', 'exit 7');
    expect(result).toMatchObject({ exitCode: 1, stderr: expect.stringMatching(/exited at once with status 7/) });
  });
});

test('no Zellij, then one too old, then a good one, with the same hub', async () => {
  const box = sandbox();
  expectOneSentence(
    await box.rz('list', { env: { RZ_ZELLIJ: '/nowhere/zellij' } }),
    1,
    /Zellij was not found.*install it/,
  );
  const old = box.write('old-zellij', '#!/bin/sh\necho zellij 0.40.1\n', { mode: 0o755 });
  expectOneSentence(await box.rz('list', { env: { RZ_ZELLIJ: old } }), 1, /0\.40\.1.*too old: update it to 0\.44\.3/);
  expect(await box.json('list')).toEqual([]);
});

test("a slow search for Zellij that fails does not undo the editor's choice of one", async () => {
  const box = sandbox();
  const chosen = path.join(box.folder, 'zellij');
  renameSync(path.join(box.bin, 'zellij'), chosen);
  await box.ok('hub', 'start');
  const editor = await connectToHub(box, { kind: 'editor' });
  const SHELL = box.write('slow-shell', `#!/bin/sh\ntouch ${box.folder}/asked\nsleep 1\n`, { mode: 0o755 });
  const other = connectToHub(box, { env: { SHELL } });
  await expect.poll(() => box.read('asked'), { interval: 20 }).toBe('');
  await Promise.all([editor('hub.refresh', { zellij_path: chosen }), other]);
  expect(await editor('hub.watch', {})).toMatchObject({ zellij: { state: 'ready', path: chosen } });
});

test('no session, and several', async () => {
  const box = sandbox();
  expectOneSentence(await box.rz('spawn', 'cat'), 1, /No Zellij session is running.*rz session new/);
  for (const name of ['one', 'two words']) await box.ok('session', 'new', name);
  expectOneSentence(await box.rz('spawn', 'cat'), 1, /Several sessions.*--session.*"one", "two words"/);
  expect(await box.json('spawn', '--session', 'two words', 'demo')).toMatchObject({
    session: 'two words',
    status: 'idle',
  });
});
