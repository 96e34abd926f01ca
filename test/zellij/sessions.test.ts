import { rmSync } from 'node:fs';
import { expect, test } from 'vitest';
import { sandbox } from '../support/sandbox';

const failure = (pattern) => ({ exitCode: 1, stderr: expect.stringMatching(pattern) });

test('a session starts from a layout, and is renamed, killed, resurrected and deleted', async () => {
  const box = sandbox();
  // With no bar, Zellij 0.44 saves a tab of one pane as an empty one.
  const bar = 'default_tab_template { pane size=1 { plugin location="tab-bar"; }; children; }';
  box.write('project/two.kdl', `layout {\n ${bar}\n tab name="edit" { pane; pane; }\n tab name="run" { pane; }\n}`);
  box.write('project/bad.kdl', 'layout { nonsense');
  expect(await box.rz('session', 'new', 'x', '--layout', 'none.kdl')).toMatchObject({
    stderr: expect.stringMatching(/does not exist/),
  });
  expect(await box.rz('session', 'new', 'x', '--layout', 'bad.kdl')).toMatchObject(failure(/layout|parse/i));
  expect(await box.rz('session', 'new', 'x', '--layout', 'unknown')).toMatchObject(failure(/layout/i));
  await box.ok('session', 'new', 'first', '--layout', 'two.kdl');
  const tabs = async () => (await box.ask('pane.list')).map(({ tab }) => tab).sort();
  await expect.poll(tabs).toEqual(['edit', 'edit', 'run']);

  await box.ok('spawn', '-n', 'coder', 'demo');
  expect(await box.rz('session', 'rename', 'first', 'a/b')).toMatchObject({ exitCode: 2 });
  await box.ok('session', 'rename', 'first', 'my team');
  expect(await box.rz('session', 'kill', 'my team')).toMatchObject(failure(/holds coder.*--yes/));
  await box.ok('session', 'kill', '--yes', 'my team');
  expect(await box.json('session', 'list')).toEqual([{ name: 'my team', live: false, agents: ['coder'] }]);

  await box.ok('session', 'resurrect', 'my team');
  expect(await box.ok('send', '--wait', '30', 'coder', 'back again')).toContain('back again');
  await expect.poll(tabs).toEqual(['coder', 'edit', 'edit', 'run']);

  await box.ok('session', 'delete', '--yes', 'my team');
  expect(await box.json('session', 'list')).toEqual([]);
  expect(await box.rz('session', 'resurrect', 'my team')).toMatchObject(failure(/no session named/));
  expect(await box.ok('log', '--session', 'my team')).toContain('back again');
  await box.ok('session', 'new', 'my team');
  expect(await box.json('log')).toEqual([]);
});

test('the doctor gives a fix for each finding, and fails only on an error', async () => {
  const box = sandbox();
  const unwell = async (options = {}) =>
    JSON.parse((await box.rz('doctor', '--json', options)).stdout)
      .filter(({ level }) => level === 'warning' || level === 'error')
      .map(({ check, text, fix }) => `${check}: ${text} ${fix}`);
  expect(await box.ok('doctor')).toMatch(/^ok +Zellij: Version.*note +Codex: It is not installed.\n +→ To use it/s);
  expect(await unwell()).toEqual([]);

  box.write('bin/codex', '#!/bin/sh\necho codex-cli 0.1.0\n', { mode: 0o755 });
  box.configure('tab_names:\n  format: "{{ cwd"\n');
  box.write('project/.rz/config.yaml', '');
  rmSync(`${box.env.RZ_HOME}/hook`);
  expect(await unwell({ env: { ZELLIJ_SOCKET_DIR: `${box.folder}/other` } })).toEqual([
    expect.stringMatching(/^Socket folder: The hub looks in .*other.*rz hub stop/),
    expect.stringMatching(/^Codex: Version 0\.1\.0.*Update it/),
    expect.stringMatching(/^Hooks: .*rz hub stop/),
    expect.stringMatching(/^Config: tab_names.format.*Correct line 2/),
    expect.stringMatching(/^Config: .*ignored.*rz trust/),
  ]);
  await box.ok('hub', 'stop');
  const { exitCode, stdout } = await box.rz('doctor', { env: { RZ_ZELLIJ: '/nowhere' } });
  expect([exitCode, stdout]).toEqual([1, expect.stringMatching(/^error +Zellij: .*\n +→ Install it.*\nok +Hooks/s)]);
});
