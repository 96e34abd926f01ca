import { expect, test } from 'vitest';
import { preApprovedCommands } from '../../src/hub/drivers/shared/backend';
import { preApprovedTools } from '../../src/tools/team-tools';
import { connectToMcp } from '../support/mcp-client';
import { recorderCommand, submitted } from '../support/recording';
import { sandbox, sandboxWithSession } from '../support/sandbox';

const namesOf = (tools) => tools.map(({ name }) => name).sort();

test("every pane tool works, gives the ids of what it makes, and keeps the person's focus", async () => {
  const box = sandbox();
  box.env.EDITOR = box.write('bin/vim', '#!/bin/sh\necho "editing $*"; cat\n', { mode: 0o755 });
  await box.startSession();
  const { call, refusal, offered, succeeded } = await connectToMcp(box, { args: ['--panes'] });
  const zellij = (name, input) => call(`zellij_${name}`, input);
  const pane = async (id) => (await box.panes()).find((other) => `terminal_${other.id}` === id);
  const untilShown = (pane_id, text) =>
    expect.poll(async () => (await zellij('read_pane', { pane_id })).text).toMatch(text);

  expect(await refusal('zellij_close_pane')).toMatch(/Nobody is attached.*give a pane_id/);
  const tab = await zellij('new_tab', { name: 'build', cwd: '..' });
  await box.attach();
  const command = ['sh', '-c', 'seq 200; echo "$1"', '-', '$HOME; "text"'];
  const run = await zellij('run_command', { command, name: 'count', pane_id: tab.pane_id });
  const beside = await zellij('new_pane', { direction: 'right' });
  const editor = await zellij('edit_file', { file: '-notes.md', line_number: 3, floating: true });
  const brief = await zellij('run_command', { command: ['touch', 'brief'], close_on_exit: true, pane_id: tab.pane_id });
  expect(new Set([tab, run, beside, editor, brief].map(({ pane_id }) => pane_id)).size).toBe(5);
  expect(await box.focusedPanes()).toEqual(['terminal_0']);
  expect(await pane(run.pane_id)).toMatchObject({ title: 'count', tab_name: 'build', tab_id: tab.tab_id });
  expect((await pane(beside.pane_id)).pane_x).toBeGreaterThan(0);
  await untilShown(editor.pane_id, /editing \+3 .*\/-notes\.md/s);
  await untilShown(run.pane_id, '$HOME; "text"');
  expect((await zellij('read_pane_full', { pane_id: run.pane_id })).text).toMatch(/^1\n2\n/);
  await expect.poll(() => box.read('project/brief')).toBe('');

  await zellij('write_to_pane', { chars: 'echo $((6 *', enter: false });
  await zellij('write_to_pane', { chars: ' 7))' });
  await untilShown(0, /^42$/m);
  await zellij('rename_pane', { name: '-mine' });
  const { pane_columns } = await pane('terminal_0');
  await zellij('resize_pane', { direction: 'right' });
  await expect.poll(async () => (await pane('terminal_0')).pane_columns).toBeGreaterThan(pane_columns);
  for (const is_fullscreen of [true, false]) {
    await zellij('toggle_fullscreen');
    await expect.poll(() => pane('terminal_0')).toMatchObject({ title: '-mine', is_fullscreen });
  }
  for (const focus of [editor.pane_id, 'terminal_0']) {
    await zellij('toggle_floating_panes');
    await expect.poll(() => box.focusedPanes()).toEqual([focus]);
  }
  expect(await zellij('focus_pane', { direction: 'right' })).toEqual({ pane_id: beside.pane_id });
  expect(await zellij('close_pane')).toEqual({ pane_id: beside.pane_id });
  const shown = await zellij('new_pane', { switch_to: true });
  expect(await zellij('list_clients')).toMatchObject([{ pane_id: shown.pane_id }]);

  await zellij('rename_tab', { target: 'build', name: 'built' });
  await zellij('go_to_tab', { name: 'built' });
  expect([tab.pane_id, run.pane_id]).toContain((await box.focusedPanes())[0]);
  expect((await zellij('dump_layout')).text).toContain('tab name="built"');
  await zellij('close_tab');
  expect(await zellij('query_tab_names')).toMatchObject([{ name: 'Tab #1' }]);
  expect(await zellij('list_sessions')).toMatchObject([{ name: 'main' }]);

  const paneTools = offered.filter(({ name }) => name.startsWith('zellij_'));
  expect([...succeeded].sort()).toEqual(namesOf(paneTools));
  expect(paneTools).toHaveLength(20);
  expect(namesOf(paneTools.filter(({ annotations }) => annotations.readOnlyHint)).join(' ')).toBe(
    'zellij_dump_layout zellij_list_clients zellij_list_sessions zellij_query_tab_names zellij_read_pane zellij_read_pane_full',
  );
  expect(await refusal('zellij_run_command', { command: ['no-such'] })).toMatch(/"no-such" was not found/);
  expect(await refusal('zellij_new_pane', { cwd: 'nowhere' })).toMatch(/does not exist/);
  expect(await refusal('zellij_new_tab', { layout: 'no-such' })).toMatch(/layout/i);
  expect(await refusal('zellij_go_to_tab', { name: 'gone' })).toMatch(/No tab is named "gone"/);
  expect(await refusal('zellij_read_pane', { pane_id: '99' })).toMatch(/no agent or pane named "99"/);
});

test("an agent cannot run a command, or answer another's dialog, with what it may use unasked", async () => {
  const box = await sandboxWithSession();
  const agent = await box.json('spawn', '-n', 'agent', 'demo');
  await box.ok('spawn', '-n', 'asking', 'demo');
  await box.ok('spawn', '-n', 'shell', 'bash');
  await box.ok('spawn', '-n', 'interpreter', '--no-bootstrap', 'sh', '-c', 'while read -r line; do eval "$line"; done');
  await box.action('new-pane', '--', ...recorderCommand(box, 'stray'));
  await box.untilScreen('terminal_5', /recording/);
  await box.ok('send', 'asking', 'permission');
  await box.untilStatus('asking', 'needs-input');
  const { attempt, refusal, offered } = await connectToMcp(box, { args: ['--panes'], ...box.as(agent) });

  const commands = 'touch pwned\n$(touch pwned) `touch pwned` "; touch pwned; "\'\x1b[201~\rtouch pwned\r';
  for (const [target, text] of [
    ['asking', 'y'],
    ...['0', 'shell', 'interpreter', '5'].map((name) => [name, commands]),
  ]) {
    await attempt('send_message', { target, text, now: true, ref: 'any' });
    await attempt('ping_agent', { target, timeout_seconds: 0.2 });
    expect(await refusal('send_message', { target, text, raw: true })).toMatch(/raw/);
    for (const from of [[], ['--from', '0']]) await box.rz('send', '--raw', ...from, target, text, box.as(agent));
  }
  for (const text of ['y', commands]) await box.rz('broadcast', '--raw', text, box.as(agent));
  await attempt('broadcast', { text: commands });
  // Even a pane tool, which is never pre-approved, does not press a key in a dialog.
  expect(await refusal('zellij_write_to_pane', { pane_id: 'asking', chars: 'y', enter: false })).toMatch(
    /whole messages/,
  );
  await attempt('zellij_write_to_pane', { pane_id: 'asking', chars: 'y' });

  await box.ok('send', '--raw', 'interpreter', 'echo "all "read');
  await box.untilScreen('interpreter', /all read/);
  expect([box.read('project/pwned'), submitted(box, 'stray')]).toEqual([undefined, []]);
  expect(await box.json('explain', 'asking')).toMatchObject({ status: 'needs-input' });

  // Whatever is added to these lists has to be tried here first, or in the next test.
  const typing = ['send', 'broadcast', 'ping'];
  const harmless = ['list', 'log', 'show', 'dump', 'id', 'status', 'explain', 'wait', 'signal', 'timer', 'init', 'dir'];
  const inRuns = ['done', 'blocked', 'eval', 'leaderboard', 'note add', 'note search', 'task add', 'runs show'];
  expect(preApprovedCommands.toSorted()).toEqual(
    [...typing, ...harmless, 'diff', ...inRuns].map((name) => `rz ${name}`).sort(),
  );
  const unasked = offered.filter(({ name }) => preApprovedTools.includes(name));
  expect(unasked.filter(({ name, annotations }) => annotations.destructiveHint || name.startsWith('zellij_'))).toEqual(
    [],
  );
});
