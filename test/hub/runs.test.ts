import { rmSync } from 'node:fs';
import { expect, test } from 'vitest';
import { withPlans } from '../support/hub/plans';
import { refusal } from '../support/refusal';
import { gitIn, stateOf } from '../support/repository';

const MINUTE_MS = 60_000;

/** A script that writes one file, and reports that its task is done. */
const writing =
  (file, text = 'x\n') =>
  (agent) => {
    agent.write(file, text);
    return agent.rz('done');
  };

test('a bad plan is refused with each file and line, and nothing starts', async () => {
  const { hub } = await withPlans();
  const before = await stateOf(hub);
  const plan = [
    'backend: script',
    'tasks:',
    '  - {id: a, prompt: x, depends_on: [b]}',
    '  - {id: b, prompt: x, depends_on: [a]}',
    '  - {id: a, prompt: x}',
    '  - {id: c, prompt: x, depends_on: [nobody]}',
    '  - {id: d, prompt: x, role: poet}',
    '  - {id: e, prompt: x, backend: nothing --fast}',
    '  - {id: f, prompt: x, backend: codex}',
    '  - {id: g, prompt: x, grader: sh g.sh, grader_files: [g.sh]}',
  ];
  const file = hub.write('bad.yaml', plan.join('\n'));
  const { exitCode, stderr } = await hub.rz('run', file);
  const causes = [
    'cycle: a -> b -> a',
    'also the id on line 3',
    'no task "nobody"',
    'no role "poet"',
    'no backend "nothing"',
  ];
  expect(stderr.split('\n')).toEqual(
    [...causes, 'Codex is not installed', '"g.sh" is no file'].map((cause, index) =>
      expect.stringMatching(`${file}:${[3, 5, 6, 7, 8, 9, 10][index]}: .*${cause}`),
    ),
  );
  expect(exitCode).toBe(1);
  expect(await hub.rz('run', 'missing.yaml')).toMatchObject(refusal(/does not exist/, 2));
  expect(await hub.rz('done')).toMatchObject(refusal(/has no task/));
  expect([await hub.ask('run.list'), await stateOf(hub)]).toEqual([[], before]);
});

test('a failed or blocked task stops only what depends on it, and can be retried or helped along', async () => {
  const { hub, git, write, show, started, untilStates, untilOver, promptFor, untilOpen, open } = await withPlans();
  let isFlaky = true;
  const flaky = (agent) => {
    if (!isFlaky) return writing('flaky.txt')(agent);
    agent.write('half.txt', 'half\n');
    agent.exit(3);
  };
  const stuck = async (agent) => {
    await agent.rz('blocked', 'No key');
    await untilOpen('key');
    await agent.rz('done', '--file', hub.write('tmp/result.txt', 'The key fits\n'));
  };
  const last = (agent) => {
    agent.write('prompt.txt', agent.prompt);
    return agent.rz('done', ...agent.files().filter((name) => name === 'flaky.txt'));
  };
  const file = write([
    { id: 'flaky', prompt: promptFor(flaky) },
    { id: 'stuck', prompt: promptFor(stuck) },
    { id: 'alone', prompt: promptFor(writing('alone.txt')) },
    { id: 'last', prompt: promptFor(last), depends_on: ['flaky', 'stuck'] },
  ]);
  expect(await hub.clock.hurry(hub.rz('run', file, '--wait'))).toMatchObject(
    refusal(/flaky failed\. Its agent exited with status 3 before it was done\. Also not done: stuck/),
  );
  const { id } = await show('plan');
  await untilStates(id, { flaky: 'failed', stuck: 'blocked', alone: 'done', last: 'skipped' });
  expect(await hub.ok('log')).toContain('In plan, stuck is blocked. No key');
  expect(await hub.rz('runs', 'retry', id, 'last')).toMatchObject(refusal(/depends on (flaky|stuck)/));

  isFlaky = false;
  await hub.ok('runs', 'retry', id, 'flaky');
  expect(await untilOver(id)).toMatchObject({ state: 'failed', reason: 'stuck is blocked. No key' });
  open('key');
  await untilStates(id, { last: 'done' });
  const { state, branch, tasks } = await untilOver(id);
  expect([state, tasks.at(-1).result]).toEqual(['completed', 'flaky.txt']);
  expect(await git('show', `${branch}:prompt.txt`)).toMatch(/The result of "stuck":\n```\nThe key fits/);
  expect(started().sort()).toEqual(['alone', 'flaky', 'flaky', 'last', 'stuck']);
  // The first try's work is not lost.
  expect(hub.read(`${await hub.ok('restore', 'flaky')}/half.txt`)).toBe('half\n');
});

test('a conflict goes to the person, who resolves it and accepts the task', async () => {
  const { hub, git, start, untilStates, untilOver, promptFor, untilOpen, open } = await withPlans();
  const task = (id) => ({
    id,
    prompt: promptFor((agent) => untilOpen(id).then(() => writing('a.txt', `${id}\n`)(agent))),
  });
  const id = await start([task('left'), task('right')]);
  await untilStates(id, { left: 'working', right: 'working' });
  expect(await hub.rz('remove', 'right')).toMatchObject(refusal(/in use by a run/));
  open('left');
  await untilStates(id, { left: 'done' });
  open('right');
  const { reason, branch } = await untilOver(id);
  const [, folder] = /right is blocked\. It conflicts with run\/\S+ in a\.txt\. In (.*), merge/.exec(reason);

  await hub.run('git', ['merge', branch], { cwd: folder });
  await hub.ok('runs', 'accept', id, 'right');
  expect((await untilOver(id)).reason).toMatch(/in the middle of a merge/);
  hub.write(`${folder}/a.txt`, 'both\n');
  await gitIn(hub, folder)('commit', '-qam', 'Resolve');
  await hub.ok('runs', 'accept', id, 'right');
  expect((await untilOver(id)).state).toBe('completed');
  expect([await git('show', `${branch}:a.txt`), hub.read('project/a.txt')]).toEqual(['both', 'one\n']);
});

test('no more than max_workers run, a pause starts nothing, and a cancel keeps the work', async () => {
  const { hub, start, show, started, untilStates, untilOver, promptFor, untilOpen, open } = await withPlans();
  const task = (id) => ({
    id,
    prompt: promptFor(async (agent) => {
      agent.write(`${id}.txt`, id);
      await untilOpen(id);
      await agent.rz('done');
    }),
  });
  const id = await start(['a1', 'a2', 'a3', 'a4'].map(task), { max_workers: 2 });
  await untilStates(id, { a1: 'working', a2: 'working', a3: 'waiting' });
  await hub.ok('runs', 'pause', id);
  open('a1');
  await untilStates(id, { a1: 'done' });
  await expect.poll(() => hub.row('a1')).toBeUndefined();
  await hub.clock.advance(5000);
  await untilStates(id, { a3: 'waiting' });
  await hub.ok('runs', 'resume', id);
  await untilStates(id, { a3: 'working', a4: 'waiting' });
  await expect.poll(started).toHaveLength(3);

  await hub.ok('runs', 'cancel', id);
  expect((await untilOver(id)).state).toBe('cancelled');
  await untilStates(id, { a1: 'done', a2: 'cancelled', a3: 'cancelled', a4: 'cancelled' });
  expect((await hub.ask('pane.list')).filter(({ name }) => name)).toEqual([]);
  expect(await hub.ok('diff', (await show(id)).tasks[1].worktree_id, '--files')).toBe('added  a2.txt');
  expect(await hub.ok('runs')).toMatch(new RegExp(`${id} +cancelled +1 of 4 done`));
});

test("tasks that share the run's worktree go one at a time, and a cancelled one is retried with what follows it", async () => {
  const { hub, git, start, show, untilStates, untilOver, promptFor } = await withPlans();
  const shared = (id, script, more) => ({ id, prompt: promptFor(script), worktree: false, ...more });
  let needsHelp = true;
  const first = async (agent) => {
    if (needsHelp) await agent.rz('delegate', '--backend', 'script', 'Do nothing');
    await writing('first.txt')(agent);
  };
  const listFiles = (agent) => agent.rz('done', agent.files().join('\n'));
  const id = await start([
    shared('first', first),
    { id: 'own', prompt: promptFor(listFiles), depends_on: ['first'] },
    shared('bad', writing('bad.txt'), { check: 'false', max_rounds: 1 }),
  ]);
  await expect.poll(() => hub.row('delegate')).toBeDefined();
  await untilStates(id, { first: 'working', bad: 'waiting' });
  await hub.ok('runs', 'cancel', id);
  expect((await untilOver((await hub.ask('run.list'))[0].id)).reason).toContain('whose agent started it');

  needsHelp = false;
  await untilOver(id);
  await hub.ok('runs', 'retry', id, 'first');
  expect((await untilOver(id)).tasks).toMatchObject([
    { state: 'done' },
    { result: 'a.txt\nfirst.txt' },
    { state: 'cancelled' },
  ]);
  await hub.ok('runs', 'retry', id, 'bad');
  expect((await untilOver(id)).reason).toMatch(/^bad failed/);
  expect(await git('ls-tree', '--name-only', (await show(id)).branch)).toBe('a.txt\nfirst.txt');
});

test("work that leaves the run's branch is not called done, and a try that only deleted a file is kept", async () => {
  const { hub, start, untilOver, promptFor } = await withPlans();
  const astray = async (agent) => {
    await gitIn(hub, agent.cwd)('checkout', '-q', '--detach');
    await writing('x.txt')(agent);
  };
  let isFirstTry = true;
  const eraser = (agent) => {
    if (isFirstTry) rmSync(`${agent.cwd}/a.txt`);
    agent.exit(isFirstTry ? 3 : 4);
  };
  const id = await start([
    { id: 'astray', prompt: promptFor(astray), worktree: false },
    { id: 'eraser', prompt: promptFor(eraser) },
  ]);
  const { tasks } = await untilOver(id);
  expect(tasks).toMatchObject([
    { reason: expect.stringContaining("has left the run's branch") },
    { reason: expect.stringContaining('status 3') },
  ]);
  isFirstTry = false;
  await hub.ok('runs', 'retry', id, 'eraser');
  await untilOver(id);
  await hub.ok('restore', tasks[1].worktree_id);
  expect(await hub.ok('diff', tasks[1].worktree_id, '--files')).toBe('deleted  a.txt');
});

test('rounds, reminders and time are bounded, and the person is told', async () => {
  const { hub, start, untilStates, untilOver, promptFor, whenTold } = await withPlans();
  whenTold('Review', async (agent) => {
    expect(await agent.rz('done', 'Fine')).not.toMatchObject({ exitCode: 0 });
    await agent.rz('done', 'Too short. REVISE');
  });
  hub.traits.onPrompt = async (agent, text) => {
    if (text.startsWith('work')) return;
    if (!/^(?:forget|Your turn has ended)/.test(text)) await agent.rz('done');
    agent.answer('That is all.');
  };
  const id = await start([
    { id: 'checked', backend: 'scripted', prompt: 'hello', check: 'echo Not yet; false', max_rounds: 2 },
    { id: 'reviewed', prompt: promptFor(writing('x.txt')), review: 'reviewer', max_rounds: 1 },
    { id: 'silent', backend: 'scripted', prompt: 'forget to say so' },
    { id: 'slow', backend: 'scripted', prompt: 'work on', timeout: '20m' },
  ]);
  await untilStates(id, { checked: 'failed', reviewed: 'failed', silent: 'blocked', slow: 'working' });
  await hub.untilStatus('slow', 'working');
  hub.clock.jump(20 * MINUTE_MS);
  const { tasks, events } = await untilOver(id);
  expect(tasks).toMatchObject([
    { state: 'failed', reason: expect.stringMatching(/exited with status 1\. It has had its 2 rounds/) },
    { state: 'failed', reason: 'The reviewer asks for changes. It has had its 1 round.' },
    { state: 'blocked', reason: expect.stringContaining('after a reminder') },
    { state: 'failed', reason: 'It did not end within 20m.' },
  ]);
  const promptsOf = (id) => events.filter(({ task, kind }) => task === id && kind === 'prompt').map(({ text }) => text);
  expect(promptsOf('checked')).toEqual([expect.stringMatching(/^hello/), expect.stringContaining('Not yet')]);
  expect(promptsOf('silent')).toEqual([expect.stringMatching(/^forget/), expect.stringContaining('still open')]);
  await hub.untilStatus('slow', 'idle');
  expect(await hub.ok('runs', 'show', id)).toMatch(/## reviewed: failed.*Review:\n```\nToo short\. REVISE/s);
});
