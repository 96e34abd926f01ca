// The commands that look at and reach agents, beyond sending to one.
import { expect, test } from 'vitest';
import { Program } from '../support/hub/program';
import { hubWithSession, testHub } from '../support/hub/test-hub';
import { refusal } from '../support/refusal';

test('a broadcast reaches every other agent, and no shell, editor or stray program', async () => {
  const hub = await hubWithSession();
  const [sender, peer] = [await hub.spawnRecorder('sender'), await hub.spawnRecorder('peer')];
  const coder = await hub.spawnAgent('coder');
  const shell = await hub.spawn({ name: 'shell', command: ['bash'] });
  hub.install('vim', Program);
  const vim = await hub.spawn({ command: ['vim'] });
  const stray = hub.panes.open('main', { name: 'stray', cwd: hub.project, command: ['recorder'] }).program;
  coder.type('a draft');

  expect(await hub.json('broadcast', 'hello', hub.as(sender))).toMatchObject([
    { to: 'peer', state: 'delivered' },
    { to: 'coder', state: 'held', reason: expect.stringMatching(/unsent text/) },
    { to: 'shell', state: 'skipped' },
    { to: 'vim', state: 'skipped' },
  ]);
  expect(await hub.rz('broadcast', '--raw', 'touch ran')).toMatchObject({
    exitCode: 0,
    stdout: expect.stringMatching(/^sender +delivered\npeer +delivered\ncoder +queued .*\nshell +skipped .*shell/),
    stderr: 'broadcast to 3 panes',
  });
  expect(await hub.rz('send', 'vim', ':!touch ran', hub.as(sender))).toMatchObject(refusal(/holds an editor/));
  expect(peer.submitted).toEqual([expect.stringMatching(/"from":"sender".*hello/), 'touch ran']);
  expect(sender.submitted).toEqual(['touch ran']);
  for (const untouched of [stray, shell, vim]) expect(untouched).toMatchObject({ submitted: [], typed: '' });
});

test('a ping is answered by the hub for an agent CLI, and by any other program itself', async () => {
  const hub = await hubWithSession();
  const coder = await hub.spawnAgent('coder');
  const { pane_id } = await hub.row('coder');
  await hub.ok('send', 'coder', 'work');
  expect(await hub.rz('ping', pane_id.replace('terminal_', ''))).toMatchObject({
    stdout: expect.stringMatching(new RegExp(`^pong from ${pane_id} in \\d+\\.\\dms$`)),
    stderr: 'rz: Its status is working.',
  });
  expect(await hub.json('log', 'coder')).toHaveLength(1);

  const program = await hub.spawnRecorder('program');
  const pinging = hub.rz('ping', 'program', '--timeout', '30');
  await expect.poll(program.envelopes).toMatchObject([{ kind: { kind: 'ping' } }]);
  const pong = { id: 'p', from: 'program', ref: program.envelopes()[0].id, kind: { kind: 'pong' }, ts: 1 };
  await hub.ok('send', '--raw', 'user', `@@RZ:${JSON.stringify(pong)}`, hub.as(program));
  expect(await pinging).toMatchObject({ exitCode: 0, stdout: expect.stringMatching(/^pong from program in/) });
  expect(await hub.rz('ping', 'program', '--timeout', '0.3')).toMatchObject(refusal(/No pong from program in 0.3 s/));

  coder.exit();
  await hub.untilStatus('coder', 'exited');
  expect(await hub.rz('ping', 'coder')).toMatchObject(refusal(/has exited/));
  expect(await hub.rz('ping', '0')).toMatchObject(refusal(/is a shell/));
});

test('log --follow prints each message once, across a restart of the hub, and dump --all has every agent', async () => {
  const hub = await hubWithSession();
  await hub.spawnRecorder('cat');
  await hub.spawnRecorder('asleep');
  await hub.ok('stop', 'asleep');
  for (const text of ['too old', 'one']) await hub.ok('send', 'cat', text);
  const log = hub.rz('log', 'cat', '--follow', '--last', '1');
  await expect.poll(log.printed).toContain('one');
  await hub.ok('send', 'cat', 'two');
  await hub.ok('hub', 'stop');
  await hub.ok('send', 'cat', 'three');
  await expect.poll(() => log.printed().replace(/^\[.*?\] /gm, '')).toBe('user> one\nuser> two\nuser> three\n');
  log.kill();

  expect(await hub.ok('dump', '--all', '--last', '1')).toMatch(
    /^==> cat \(terminal_\d+\) <==\n@@RZ:.*three.*\n\n==> asleep \(-\) <==\nasleep is stopped/,
  );
});

test('help describes every command, and shows examples', async () => {
  const hub = testHub();
  const help = await hub.ok('--help');
  expect(help.match(/^ {2}[a-z-]+ *$/gm)).toBeNull();
  expect(help).toMatch(/^ {2}ping +Check that an agent is alive.*Examples:/ms);
  expect(await hub.ok('send', '--help')).toMatch(/Examples:\n {2}rz send/);
});
