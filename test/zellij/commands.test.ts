// The commands that look at and reach agents, beyond sending to one.
import { expect, test } from 'vitest';
import { recorderCommand, spawnRecorder, submitted } from '../support/recording';
import { sharedSandbox } from '../support/sandbox';
import { root } from '../support/tools';

const box = sharedSandbox();
const failed = (reason) => ({ exitCode: 1, stderr: expect.stringMatching(reason) });

test('a broadcast reaches every other agent, and no shell, editor or stray program', async () => {
  const [sender, peer] = [await spawnRecorder(box, 'sender'), await spawnRecorder(box, 'peer')];
  await box.ok('spawn', 'demo');
  await box.ok('spawn', '-n', 'shell', 'bash');
  box.write('bin/vim', '#!/bin/sh\necho editing; cat >edited\n', { mode: 0o755 });
  await box.ok('spawn', 'vim');
  await box.type('terminal_0', `${recorderCommand(box, 'stray').join(' ')}\r`);
  await box.untilScreen('terminal_0', /recording/);
  await box.type('demo', 'a draft');

  expect(await box.json('broadcast', 'hello', box.as(sender))).toMatchObject([
    { to: 'peer', state: 'delivered' },
    { to: 'demo', state: 'held', reason: expect.stringMatching(/unsent text/) },
    { to: 'shell', state: 'skipped' },
    { to: 'vim', state: 'skipped' },
  ]);
  expect(await box.rz('broadcast', '--raw', 'touch ran')).toMatchObject({
    exitCode: 0,
    stdout: expect.stringMatching(/^sender +delivered\npeer +delivered\ndemo +queued .*\nshell +skipped .*shell/),
    stderr: 'broadcast to 3 panes',
  });
  expect(await box.rz('send', 'vim', ':!touch ran', box.as(sender))).toMatchObject(failed(/holds an editor/));
  await expect.poll(peer.lines).toEqual([expect.stringMatching(/"from":"sender".*hello/), 'touch ran']);
  expect([sender.lines(), submitted(box, 'stray')]).toEqual([['touch ran'], []]);
  expect([box.read('project/ran'), box.read('project/edited')]).toEqual([undefined, '']);
  await box.type('terminal_0', '\x04');
});

test('a ping is answered by the hub for an agent CLI, and by any other program itself', async () => {
  const demo = await box.json('spawn', 'demo');
  await box.ok('send', 'demo', 'work 500');
  expect(await box.rz('ping', demo.pane_id.replace('terminal_', ''))).toMatchObject({
    stdout: expect.stringMatching(new RegExp(`^pong from ${demo.pane_id} in \\d+\\.\\dms$`)),
    stderr: 'rz: Its status is working.',
  });
  expect(await box.json('log', 'demo')).toHaveLength(1);

  const program = await spawnRecorder(box, 'program');
  const pinging = box.rz('ping', 'program', '--timeout', '30');
  await expect.poll(program.envelopes).toMatchObject([{ kind: { kind: 'ping' } }]);
  const pong = { id: 'p', from: 'program', ref: program.envelopes()[0].id, kind: { kind: 'pong' }, ts: 1 };
  await box.ok('send', '--raw', 'user', `@@RZ:${JSON.stringify(pong)}`, box.as(program));
  expect(await pinging).toMatchObject({ exitCode: 0, stdout: expect.stringMatching(/^pong from program in/) });
  expect(await box.rz('ping', 'program', '--timeout', '0.3')).toMatchObject(failed(/No pong from program in 0.3 s/));

  await box.type('demo', '\x03');
  await box.untilStatus('demo', 'exited');
  expect(await box.rz('ping', 'demo')).toMatchObject(failed(/has exited/));
  expect(await box.rz('ping', '0')).toMatchObject(failed(/is a shell/));
});

test('agents and panes take new names and colours, and answer to those names', async () => {
  const demo = await box.json('spawn', 'demo');
  await box.ok('rename', 'demo', '--', 'the "coder"');
  await box.ok('rename', '0', 'lead');
  await expect
    .poll(() => box.row(demo.pane_id))
    .toMatchObject({ id: demo.id, name: 'the "coder"', tab: 'the "coder"' });
  expect(await box.json('dump', 'lead')).toMatchObject({ pane_id: 'terminal_0' });
  expect(await box.rz('rename', demo.pane_id, 'user')).toMatchObject({ exitCode: 2 });

  const colors = async () => (await box.panes()).map(({ default_fg, default_bg }) => [default_fg, default_bg])[0];
  await box.ok('color', 'lead', '--fg', '#00e000', '--bg', '001a3a');
  await expect.poll(colors).toEqual(['#00e000', '#001a3a']);
  await box.ok('color', 'lead', '--reset');
  await expect.poll(colors).toEqual([null, null]);
  expect(await box.rz('color', 'lead', '--bg', 'teal')).toMatchObject({ exitCode: 2 });
});

test('log --follow prints each message once, across a restart of the hub, and dump --all has every agent', async () => {
  await box.ok('spawn', '-n', 'cat', '--no-bootstrap', 'cat');
  await box.ok('spawn', '-n', 'asleep', '--no-bootstrap', 'cat');
  await box.ok('stop', 'asleep');
  for (const text of ['too old', 'one']) await box.ok('send', 'cat', text);
  const log = box.background('log', 'cat', '--follow', '--last', '1');
  await expect.poll(log.printed).toContain('one');
  await box.ok('send', 'cat', 'two');
  await box.ok('hub', 'stop');
  await box.ok('send', 'cat', 'three');
  await expect.poll(() => log.printed().replace(/^\[.*?\] /gm, '')).toBe('user> one\nuser> two\nuser> three\n');
  log.running.kill();

  expect(await box.ok('dump', '--all', '--last', '1')).toMatch(
    /^==> cat \(terminal_\d+\) <==\n@@RZ:.*three.*\n\n==> asleep \(-\) <==\nasleep is stopped/,
  );
});

test('attach takes a terminal to an agent, and watch follows a pane in a hidden tab until it closes', async () => {
  const [shown, hidden] = [await box.json('spawn', 'demo'), await box.json('spawn', '--no-bootstrap', 'cat')];
  expect(await box.rz('attach')).toMatchObject({ exitCode: 2, stderr: expect.stringMatching(/needs a terminal/) });
  await box.openTerminal('rows 40 cols 140', `node ${root}/dist/rz.js attach demo`);
  await expect.poll(() => box.focusedPanes()).toEqual([shown.pane_id]);

  const watch = box.background('watch', 'cat', '--json');
  await expect.poll(watch.printed).toContain('"is_initial":true');
  await box.ok('send', '--raw', 'cat', 'out of sight');
  await expect.poll(watch.printed).toContain('"viewport":["out of sight","out of sight"]');
  await box.ok('attach', 'cat', box.as(shown));
  expect(await box.focusedPanes()).toEqual([hidden.pane_id]);
  await box.ok('close', 'cat');
  const { exitCode, stdout } = await watch.running;
  expect([exitCode, JSON.parse(stdout.split('\n').at(-1))]).toEqual([
    0,
    { event: 'pane_closed', pane_id: hidden.pane_id },
  ]);
});

// Each prints what the shell would offer for the end of the line.
const completers = {
  bash: (line) => [
    '-c',
    'source <(rz completions bash); COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1)); _rz; printf "%s\\n" "${COMPREPLY[@]}"',
    '-',
    ...line.split(' '),
  ],
  zsh: (line) => [
    '-c',
    'autoload compinit; compinit -uD; source <(rz completions zsh); compadd() { shift; print -l -- $@ }; words=("$@"); CURRENT=$#; $_comps[rz]',
    '-',
    ...line.split(' '),
  ],
  fish: (line) => ['-c', 'rz completions fish | source; complete -C $argv[1]', line],
};

test('bash, zsh and fish complete commands, options and the names of agents', async () => {
  await box.ok('spawn', '-n', 'coder', '--no-bootstrap', 'cat');
  const env = { PATH: `${box.env.RZ_HOME}/bin:${box.env.PATH}:/usr/local/bin:/opt/homebrew/bin` };
  for (const [shell, argumentsFor] of Object.entries(completers)) {
    const offers = async (line) => (await box.run(shell, argumentsFor(line), { env })).stdout.split('\n').sort();
    expect(await offers('rz br'), shell).toEqual(['bridge', 'broadcast']);
    expect(await offers('rz wait --un'), shell).toEqual(['--until']);
    expect(await offers('rz send --wait 5 '), shell).toEqual(['coder', 'terminal_0']);
  }
});

test('help describes every command, and shows examples', async () => {
  const help = await box.ok('--help');
  expect(help.match(/^ {2}[a-z-]+ *$/gm)).toBeNull();
  expect(help).toMatch(/^ {2}ping +Check that an agent is alive.*Examples:/ms);
  expect(await box.ok('send', '--help')).toMatch(/Examples:\n {2}rz send/);
});
