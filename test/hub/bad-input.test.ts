import { beforeEach, describe, expect, test } from 'vitest';
import { hubWithSession, testHub } from '../support/hub/test-hub';
import { expectOneSentence } from '../support/refusal';

describe('with a session', () => {
  let hub;
  beforeEach(async () => {
    hub = await hubWithSession();
    await hub.spawnAgent('taken');
  });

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
    ['an empty first prompt', ['spawn', '-p', '', 'scripted'], 2, /message is empty/],
    ['a message over 1 MB', ['send', 'taken', '-', { input: 'x'.repeat(1024 * 1024 + 1) }], 1, /limit is 1 MB/],
    ['a message that is not UTF-8', ['send', 'taken', '-', { input: Buffer.from([0x63, 0xe9]) }], 2, /not UTF-8/],
    ['id outside a pane', ['id'], 1, /not a Zellij pane/],
    ['a session name already taken', ['session', 'new', 'main'], 1, /already running/],
    ['an unknown message', ['cancel', 'abc'], 1, /no message with the id "abc"/],
    ['resuming a running agent', ['resume', 'taken'], 1, /already running/],
    [
      'adopting with a program that cannot resume',
      ['adopt', 'recorder', 'abc'],
      1,
      /cannot resume a conversation by its id/,
    ],
  ])('%s', async (_, args, exitCode, pattern) => {
    expectOneSentence(await hub.rz(...args), exitCode, pattern);
    expect(hub.panes.all()).toHaveLength(2);
  });

  test.each([
    [['send', 'taken']],
    [['frobnicate']],
    [['send', '--wait', 'soon', 'taken', 'hi']],
    [['log', '--last', '-1']],
  ])('wrong usage: %j', async (args) => {
    expect(await hub.rz(...args)).toMatchObject({ exitCode: 2, stderr: expect.stringMatching(/^rz: .*--help/s) });
  });

  test('with --json, a failure is JSON too', async () => {
    const { stdout, exitCode } = await hub.rz('send', '--json', 'nobody', 'hi');
    expect([exitCode, JSON.parse(stdout).error.code]).toEqual([1, 'unknown-target']);
  });
});

test('no session, and several', async () => {
  const hub = testHub();
  expectOneSentence(await hub.rz('spawn', 'cat'), 1, /No Zellij session is running.*rz session new/);
  for (const name of ['one', 'two words']) await hub.ok('session', 'new', name);
  expectOneSentence(await hub.rz('spawn', 'cat'), 1, /Several sessions.*--session.*"one", "two words"/);
  expect(await hub.json('spawn', '--session', 'two words', 'scripted')).toMatchObject({
    session: 'two words',
    status: 'idle',
  });
});
