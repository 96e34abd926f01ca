import { rmSync, symlinkSync } from 'node:fs';
import path from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { preApprovedCommands } from '../../src/hub/drivers/shared/backend';
import { preApprovedTools } from '../../src/tools/team-tools';
import { connectToMcp } from '../support/mcp-client';
import { withPlans } from '../support/plans';
import { recorderCommand, spawnRecorder, submitted } from '../support/recording';
import { sandbox, sandboxWithSession } from '../support/sandbox';
import { tools } from '../support/tools';

const namesOf = (tools) => tools.map(({ name }) => name).sort();

const forWork =
  `list_roles read_diff merge_agent remove_agent delegate run_plan list_runs show_run done blocked add_task
  eval_attempt leaderboard add_note search_notes propose_job`.split(/\s+/);

/** A session whose workspace in /tmp no other test shares. */
async function withOwnSession(box) {
  const name = `test-${path.basename(box.folder)}`;
  onTestFinished(() => rmSync(`/tmp/rz-${name}`, { recursive: true, force: true }));
  await box.ok('session', 'new', name);
  return name;
}

test('every messaging and agent tool works for an agent', async () => {
  const box = sandbox();
  const session = await withOwnSession(box);
  const self = await spawnRecorder(box, 'self');
  const { call, refusal, attempt, offered, succeeded } = await connectToMcp(box, box.as(self));

  expect(await call('whoami')).toMatchObject({ name: 'self' });
  expect(await call('spawn_agent', { command: ['demo'], name: 'peer' })).toMatchObject({ status: 'idle' });
  expect(await call('set_status', { text: 'testing' })).toMatchObject({ status_line: 'testing' });
  expect((await call('list_agents')).map(({ name }) => name)).toEqual(['self', 'peer', undefined]);
  expect(await call('ping_agent', { target: 'peer' })).toMatchObject({ status: 'idle' });
  const { id, reply } = await call('send_message', { target: 'peer', text: 'hello', wait_seconds: 30 });
  expect(reply.kind.body.text).toContain('hello');
  expect(await call('show_message', { id })).toMatchObject({ from: 'self', to: 'peer' });
  expect((await call('read_log', { target: 'peer' }))[0]).toMatchObject({ id });
  expect((await call('read_screen', { target: 'peer' })).text).toContain('self: hello');
  expect(await call('wait_for_agent', { target: 'peer' })).toMatchObject({ status: 'idle' });

  // A reply to a call that the client gave up on is not lost with it.
  const giveUp = new AbortController();
  const abandoned = attempt('send_message', { target: 'peer', text: 'work 2', wait_seconds: 60 }, giveUp);
  await box.untilStatus('peer', 'working');
  giveUp.abort();
  await expect(abandoned).rejects.toThrow();
  await expect.poll(self.texts).toEqual([expect.stringContaining('I worked for 2 seconds')]);

  expect(await refusal('send_message', { target: 'peer', text: 'work 500', wait_seconds: 1 })).toMatch(/No reply came/);
  await box.untilStatus('peer', 'working');
  const [waiting] = await call('broadcast', { text: 'later' });
  expect((await call('explain_agent', { target: 'peer' })).waiting).toMatchObject([{ id: waiting.id, state: 'held' }]);
  expect(await call('cancel_message', { id: waiting.id })).toMatchObject({ state: 'cancelled' });
  expect(await call('interrupt_agent', { target: 'peer' })).toMatchObject({ interrupted: true });
  expect(await call('retry_message', { id: waiting.id })).toMatchObject({ state: 'delivered' });
  expect(await call('stop_agent', { target: 'peer' })).toMatchObject({ status: 'stopped' });
  expect(await call('resume_agent', { target: 'peer' })).toMatchObject({ status: 'idle' });
  expect(await call('close_agent', { target: 'peer' })).toEqual({ closed: 'peer' });

  const timer = await call('set_timer', { seconds: 600, label: 'check' });
  expect(await call('list_timers')).toMatchObject([{ id: timer.id, owner: 'self' }]);
  expect(await call('cancel_timer', { id: timer.id })).toMatchObject({ label: 'check' });
  expect(await call('send_signal', { name: 'go' })).toMatchObject({ woken: 0 });
  expect(await call('wait_for_signal', { name: 'go' })).toEqual({ name: 'go' });
  expect(await call('init_workspace')).toEqual({ path: `/tmp/rz-${session}` });

  expect([...succeeded, ...forWork].sort()).toEqual(namesOf(offered));
  expect(await refusal('send_message', { target: 'peer', text: 'hi' })).toMatch(/no agent or pane named "peer"/);
  expect(await refusal('wait_for_signal', { name: 'go', timeout_seconds: 9999 })).toMatch(/3000 seconds at most/);
  expect(await refusal('spawn_agent', { command: ['sh', '-c', 'exit 7'] })).toMatch(/exited at once with status 7/);
});

test('every tool for worktrees, runs and jobs works for an agent', async () => {
  const { box, write, untilStates, untilOver } = await withPlans();
  const clients = [];
  const connectAs = async (name) => {
    await expect.poll(() => box.row(name)).toBeDefined();
    return clients[clients.push(await connectToMcp(box, box.as(await box.row(name)))) - 1].call;
  };
  await box.ask('agent.spawn', { name: 'lead', command: ['demo'] });
  const lead = await connectAs('lead');
  const { worktree } = await box.ask('agent.spawn', { name: 'coder', command: ['demo'], worktree: true });
  box.write(`${worktree}/new.txt`, 'new');
  expect((await lead('list_roles')).roles).toContainEqual(expect.objectContaining({ name: 'planner' }));
  expect((await lead('read_diff', { target: 'coder' })).diff).toContain('+new');
  expect(await lead('merge_agent', { target: 'coder', uncommitted: 'commit' })).toMatchObject({ state: 'merged' });
  expect(await lead('remove_agent', { target: 'coder' })).toMatchObject({ saved_commits: 0 });
  expect(await lead('delegate', { prompt: 'rz done Yes', backend: 'script' })).toMatchObject({ text: 'Yes' });
  expect(await lead('propose_job', { name: 'j', cron: '0 0 * * *', prompt: 'x' })).toMatchObject({ paused: true });

  const { id } = await lead('run_plan', { file: write([{ id: 's', prompt: ':', agents: 1, grader: 'echo 3' }]) });
  const entrant = await connectAs('s.1');
  expect(await entrant('eval_attempt', { message: 'As it is' })).toMatchObject({ score: 3 });
  expect(await entrant('leaderboard')).toMatchObject({ best: 1 });
  expect(await entrant('add_note', { text: 'Nothing helps' })).toMatchObject({ run: id });
  expect(await entrant('show_run')).toMatchObject({ id });
  await entrant('done', { text: 'Three' });
  expect((await untilOver(id)).state).toBe('completed');
  expect(await lead('search_notes', { query: 'help' })).toMatchObject([{ author: 's.1' }]);
  expect(await lead('list_runs')).toMatchObject([{ id }, { kind: 'delegate' }]);

  box.write('home/researcher', '');
  const goal = await box.ask('run.goal', { goal: 'Anything', backend: 'script' });
  const researcher = await connectAs('research-1');
  await researcher('add_task', { id: 'first', prompt: 'x' });
  await researcher('blocked', { reason: 'Too vague' });
  await untilStates(goal.id, { 'research-1': 'blocked', first: 'proposed' });
  expect(clients.flatMap(({ succeeded }) => [...succeeded]).sort()).toEqual(forWork.toSorted());
});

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

test('in a run, an agent CLI cannot name a command, read a file that is not its own, or take the decisions of the person', async () => {
  const cli = '  guarded:\n    spawn: { cmd: [cat] }\n    screen: { input: { prompt: "^>" }, working: busy }\n';
  const { box, untilStates } = await withPlans(undefined, cli);
  const { id } = await box.ask('run.goal', { goal: 'Anything', backend: 'guarded' });
  await untilStates(id, { 'research-1': 'working' });
  const asAgent = box.as(await box.row('research-1'));
  const refused = async (...args) => (await box.rz(...args, asAgent)).stderr;

  for (const flags of [
    ['--check', 'touch pwned'],
    ['--backend', 'demo --dangerous'],
  ])
    expect(await refused('task', 'add', 'x', 'y', ...flags)).toMatch(/Only the person can give a task a check/);
  expect(await refused('task', 'add', 'x', 'y', '--backend', '/bin/sh')).toMatch(/There is no backend/);
  expect(await refused('eval', '-m', 'x')).toMatch(/has no grader/);
  const secret = path.join(tools.privateScratch, `${id}.txt`);
  box.write(secret, 'secret');
  symlinkSync(secret, path.join((await box.row('research-1')).cwd, 'link'));
  for (const file of [secret, path.join((await box.row('research-1')).cwd, 'link')])
    expect(await refused('done', '--file', file)).toMatch(/outside your folder/);
  for (const args of [
    ['approve', id],
    ['accept', id, 'research-1'],
    ['deliver', id, '--yes'],
  ])
    expect(await refused('runs', ...args)).toMatch(/Only the person/);
});
