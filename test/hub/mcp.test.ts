import { rmSync, symlinkSync } from 'node:fs';
import path from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { connectToMcp } from '../support/hub/mcp-client';
import { withPlans } from '../support/hub/plans';
import { Program } from '../support/hub/program';
import { echo } from '../support/hub/scripted-agent';
import { testHub } from '../support/hub/test-hub';
import { tools } from '../support/tools';

const namesOf = (tools) => tools.map(({ name }) => name).sort();

class Failing extends Program {
  start() {
    this.exit(7);
  }
}

const forWork =
  `list_roles read_diff merge_agent remove_agent delegate run_plan list_runs show_run done blocked add_task
  eval_attempt leaderboard add_note search_notes propose_job`.split(/\s+/);

/** A session whose workspace in /tmp no other test shares. */
async function withOwnSession(hub) {
  const name = `test-${path.basename(hub.folder)}`;
  onTestFinished(() => rmSync(`/tmp/rz-${name}`, { recursive: true, force: true }));
  await hub.ok('session', 'new', name);
  return name;
}

test('every messaging and agent tool works for an agent', async () => {
  const hub = testHub();
  const session = await withOwnSession(hub);
  const self = await hub.spawnRecorder('self');
  const { call, refusal, attempt, offered, succeeded } = await connectToMcp(hub, self);

  hub.traits.onPrompt = echo;
  hub.install('failing', Failing);

  expect(await call('whoami')).toMatchObject({ name: 'self' });
  expect(await call('spawn_agent', { command: ['scripted'], name: 'peer' })).toMatchObject({ status: 'idle' });
  expect(await call('set_status', { text: 'testing' })).toMatchObject({ status_line: 'testing' });
  expect((await call('list_agents')).map(({ name }) => name)).toEqual(['self', 'peer', undefined]);
  expect(await call('ping_agent', { target: 'peer' })).toMatchObject({ status: 'idle' });
  const { id, reply } = await call('send_message', { target: 'peer', text: 'hello', wait_seconds: 30 });
  expect(reply.kind.body.text).toContain('hello');
  expect(await call('show_message', { id })).toMatchObject({ from: 'self', to: 'peer' });
  expect((await call('read_log', { target: 'peer' }))[0]).toMatchObject({ id });
  expect((await call('read_screen', { target: 'peer' })).text).toContain('heard: hello');
  expect(await call('wait_for_agent', { target: 'peer' })).toMatchObject({ status: 'idle' });

  // A reply to a call that the client gave up on is not lost with it.
  const giveUp = new AbortController();
  const abandoned = attempt('send_message', { target: 'peer', text: 'work', wait_seconds: 60 }, giveUp);
  await hub.untilStatus('peer', 'working');
  giveUp.abort();
  await expect(abandoned).rejects.toThrow();
  await hub.untilNoClient();
  const peer = await hub.programIn('peer');
  await peer.rz('send', '--ref', peer.envelopes().at(-1).id, 'self', 'I have worked');
  peer.answer(undefined);
  await expect.poll(self.texts).toEqual(['I have worked']);

  expect(await refusal('send_message', { target: 'peer', text: 'work', wait_seconds: 1 })).toMatch(/No reply came/);
  await hub.untilStatus('peer', 'working');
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
  expect(await refusal('spawn_agent', { command: ['failing'] })).toMatch(/exited at once with status 7/);
});

test('every tool for worktrees, runs and jobs works for an agent', async () => {
  const { hub, write, untilStates, untilOver, promptFor } = await withPlans();
  const clients = [];
  const connectAs = async (name) => {
    await expect.poll(() => hub.row(name)).toBeDefined();
    return clients[clients.push(await connectToMcp(hub, await hub.row(name))) - 1].call;
  };
  await hub.spawnAgent('lead');
  const lead = await connectAs('lead');
  const { worktree } = await hub.ask('agent.spawn', { name: 'coder', command: ['scripted'], worktree: true });
  hub.write(`${worktree}/new.txt`, 'new');
  expect((await lead('list_roles')).roles).toContainEqual(expect.objectContaining({ name: 'planner' }));
  expect((await lead('read_diff', { target: 'coder' })).diff).toContain('+new');
  expect(await lead('merge_agent', { target: 'coder', uncommitted: 'commit' })).toMatchObject({ state: 'merged' });
  expect(await lead('remove_agent', { target: 'coder' })).toMatchObject({ saved_commits: 0 });
  const prompt = promptFor((agent) => agent.rz('done', 'Yes'));
  expect(await lead('delegate', { prompt, backend: 'script' })).toMatchObject({ text: 'Yes' });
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

  const goal = await hub.ask('run.goal', { goal: 'Anything', backend: 'script' });
  const researcher = await connectAs('research-1');
  await researcher('add_task', { id: 'first', prompt: 'x' });
  await researcher('blocked', { reason: 'Too vague' });
  await untilStates(goal.id, { 'research-1': 'blocked', first: 'proposed' });
  expect(clients.flatMap(({ succeeded }) => [...succeeded]).sort()).toEqual(forWork.toSorted());
});

test('in a run, an agent CLI cannot name a command, read a file that is not its own, or take the decisions of the person', async () => {
  const { hub, untilStates } = await withPlans();
  const { id } = await hub.ask('run.goal', { goal: 'Anything', backend: 'scripted' });
  await untilStates(id, { 'research-1': 'working' });
  const asAgent = hub.as(await hub.row('research-1'));
  const refused = async (...args) => (await hub.rz(...args, asAgent)).stderr;

  for (const flags of [
    ['--check', 'touch pwned'],
    ['--backend', 'demo --dangerous'],
  ])
    expect(await refused('task', 'add', 'x', 'y', ...flags)).toMatch(/Only the person can give a task a check/);
  expect(await refused('task', 'add', 'x', 'y', '--backend', '/bin/sh')).toMatch(/There is no backend/);
  expect(await refused('eval', '-m', 'x')).toMatch(/has no grader/);
  const secret = path.join(tools.privateScratch, `${id}.txt`);
  hub.write(secret, 'secret');
  symlinkSync(secret, path.join((await hub.row('research-1')).cwd, 'link'));
  for (const file of [secret, path.join((await hub.row('research-1')).cwd, 'link')])
    expect(await refused('done', '--file', file)).toMatch(/outside your folder/);
  for (const args of [
    ['approve', id],
    ['accept', id, 'research-1'],
    ['deliver', id, '--yes'],
  ])
    expect(await refused('runs', ...args)).toMatch(/Only the person/);
});
