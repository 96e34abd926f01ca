import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { runExample } from '../support/docs';
import { gate, refusal, withPlans } from '../support/plans';
import { gitIn, stateOf } from '../support/repository';

test('a bad plan is refused with each file and line, and nothing starts', async () => {
  const { box } = await withPlans();
  const before = await stateOf(box);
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
  const file = box.write('bad.yaml', plan.join('\n'));
  const { exitCode, stderr } = await box.rz('run', file);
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
  expect(await box.rz('run', 'missing.yaml')).toMatchObject(refusal(/does not exist/, 2));
  expect(await box.rz('done')).toMatchObject(refusal(/has no task/));
  expect([await box.ask('run.list'), await stateOf(box)]).toEqual([[], before]);
});

test('a failed or blocked task stops only what depends on it, and can be retried or helped along', async () => {
  const { box, git, write, show, started, untilStates, untilOver, open } = await withPlans();
  const file = write([
    { id: 'flaky', prompt: '[ -e ~/flaky.gate ] || { echo half >half.txt; exit 3; }; echo x >flaky.txt; rz done' },
    {
      id: 'stuck',
      prompt: `rz blocked 'No key'; ${gate('key')}; echo 'The key fits' >/tmp/$$.txt; rz done --file /tmp/$$.txt; rm /tmp/$$.txt`,
    },
    { id: 'alone', prompt: 'echo x >alone.txt; rz done' },
    { id: 'last', prompt: 'echo "$ALL" >prompt.txt; rz done "$(ls flaky.txt)"', depends_on: ['flaky', 'stuck'] },
  ]);
  expect(await box.rz('run', file, '--wait')).toMatchObject(
    refusal(/flaky failed\. Its agent exited with status 3 before it was done\. Also not done: stuck/),
  );
  const { id } = await show('plan');
  await untilStates(id, { flaky: 'failed', stuck: 'blocked', alone: 'done', last: 'skipped' });
  expect(await box.ok('log')).toContain('In plan, stuck is blocked. No key');
  expect(await box.rz('runs', 'retry', id, 'last')).toMatchObject(refusal(/depends on (flaky|stuck)/));

  open('flaky');
  await box.ok('runs', 'retry', id, 'flaky');
  expect(await untilOver(id)).toMatchObject({ state: 'failed', reason: 'stuck is blocked. No key' });
  open('key');
  await untilStates(id, { last: 'done' });
  const { state, branch, tasks } = await untilOver(id);
  expect([state, tasks.at(-1).result]).toEqual(['completed', 'flaky.txt']);
  expect(await git('show', `${branch}:prompt.txt`)).toMatch(/The result of "stuck":\n```\nThe key fits/);
  expect(started().sort()).toEqual(['alone', 'flaky', 'flaky', 'last', 'stuck']);
  // The first try's work is not lost.
  expect(box.read(`${await box.ok('restore', 'flaky')}/half.txt`)).toBe('half\n');
});

test('a conflict goes to the person, who resolves it and accepts the task', async () => {
  const { box, git, start, untilStates, untilOver, open } = await withPlans();
  const id = await start([
    { id: 'left', prompt: `${gate('left')}; echo left >a.txt; rz done` },
    { id: 'right', prompt: `${gate('right')}; echo right >a.txt; rz done` },
  ]);
  await untilStates(id, { left: 'working', right: 'working' });
  expect(await box.rz('remove', 'right')).toMatchObject(refusal(/in use by a run/));
  open('left');
  await untilStates(id, { left: 'done' });
  open('right');
  const { reason, branch } = await untilOver(id);
  const [, folder] = /right is blocked\. It conflicts with run\/\S+ in a\.txt\. In (.*), merge/.exec(reason);

  await box.run('git', ['merge', branch], { cwd: folder });
  await box.ok('runs', 'accept', id, 'right');
  expect((await untilOver(id)).reason).toMatch(/in the middle of a merge/);
  box.write(`${folder}/a.txt`, 'both\n');
  await gitIn(box, folder)('commit', '-qam', 'Resolve');
  await box.ok('runs', 'accept', id, 'right');
  expect((await untilOver(id)).state).toBe('completed');
  expect([await git('show', `${branch}:a.txt`), box.read('project/a.txt')]).toEqual(['both', 'one\n']);
});

test('no more than max_workers run, a pause starts nothing, and a cancel keeps the work', async () => {
  const { box, start, show, started, untilStates, untilOver, open } = await withPlans();
  const task = (id) => ({ id, prompt: `echo ${id} >${id}.txt; ${gate(id)}; rz done` });
  const id = await start(['a1', 'a2', 'a3', 'a4'].map(task), { max_workers: 2 });
  await untilStates(id, { a1: 'working', a2: 'working', a3: 'waiting' });
  await box.ok('runs', 'pause', id);
  open('a1');
  await untilStates(id, { a1: 'done' });
  await expect.poll(() => box.row('a1')).toBeUndefined();
  await untilStates(id, { a3: 'waiting' });
  await box.ok('runs', 'resume', id);
  await untilStates(id, { a3: 'working', a4: 'waiting' });
  await expect.poll(started).toHaveLength(3);

  await box.ok('runs', 'cancel', id);
  expect((await untilOver(id)).state).toBe('cancelled');
  await untilStates(id, { a1: 'done', a2: 'cancelled', a3: 'cancelled', a4: 'cancelled' });
  expect((await box.ask('pane.list')).filter(({ name }) => name)).toEqual([]);
  expect(await box.ok('diff', (await show(id)).tasks[1].worktree_id, '--files')).toBe('added  a2.txt');
  expect(await box.ok('runs')).toMatch(new RegExp(`${id} +cancelled +1 of 4 done`));
});

test("tasks that share the run's worktree go one at a time, and a cancelled one is retried with what follows it", async () => {
  const { box, git, start, show, untilStates, untilOver, open } = await withPlans();
  const shared = (id, prompt, more) => ({ id, prompt, worktree: false, ...more });
  const helper = "[ -e ~/go.gate ] || rz delegate --backend script ':'";
  const id = await start([
    shared('first', `${helper}; echo x >first.txt; rz done`),
    { id: 'own', prompt: 'rz done "$(ls)"', depends_on: ['first'] },
    shared('bad', 'echo x >bad.txt; rz done', { check: 'false', max_rounds: 1 }),
  ]);
  await expect.poll(() => box.row('delegate')).toBeDefined();
  await untilStates(id, { first: 'working', bad: 'waiting' });
  await box.ok('runs', 'cancel', id);
  expect((await untilOver((await box.ask('run.list'))[0].id)).reason).toContain('whose agent started it');

  open('go');
  await untilOver(id);
  await box.ok('runs', 'retry', id, 'first');
  expect((await untilOver(id)).tasks).toMatchObject([
    { state: 'done' },
    { result: 'a.txt\nfirst.txt' },
    { state: 'cancelled' },
  ]);
  await box.ok('runs', 'retry', id, 'bad');
  expect((await untilOver(id)).reason).toMatch(/^bad failed/);
  expect(await git('ls-tree', '--name-only', (await show(id)).branch)).toBe('a.txt\nfirst.txt');
});

test("work that leaves the run's branch is not called done, and a try that only deleted a file is kept", async () => {
  const { box, start, untilOver, open } = await withPlans();
  const id = await start([
    { id: 'astray', prompt: 'git checkout -q --detach; echo x >x.txt; rz done', worktree: false },
    { id: 'eraser', prompt: '[ -e ~/go.gate ] || { rm a.txt; exit 3; }; exit 4' },
  ]);
  const { tasks } = await untilOver(id);
  expect(tasks).toMatchObject([
    { reason: expect.stringContaining("has left the run's branch") },
    { reason: expect.stringContaining('status 3') },
  ]);
  open('go');
  await box.ok('runs', 'retry', id, 'eraser');
  await untilOver(id);
  await box.ok('restore', tasks[1].worktree_id);
  expect(await box.ok('diff', tasks[1].worktree_id, '--files')).toBe('deleted  a.txt');
});

test('rounds, reminders and time are bounded, and the person is told', async () => {
  const { box, start, untilOver } = await withPlans();
  box.write('home/reviewer', "rz done 'Fine' || rz done 'Too short. REVISE'");
  const id = await start([
    { id: 'checked', backend: 'demo', prompt: 'hello', check: 'echo Not yet; false', max_rounds: 2 },
    { id: 'reviewed', prompt: 'echo x >x.txt; rz done', review: 'reviewer', max_rounds: 1 },
    { id: 'silent', backend: 'demo', prompt: 'forget to say so' },
    { id: 'slow', backend: 'demo', prompt: 'work 100', timeout: 2 },
  ]);
  const { tasks, events } = await untilOver(id);
  expect(tasks).toMatchObject([
    { state: 'failed', reason: expect.stringMatching(/exited with status 1\. It has had its 2 rounds/) },
    { state: 'failed', reason: 'The reviewer asks for changes. It has had its 1 round.' },
    { state: 'blocked', reason: expect.stringContaining('after a reminder') },
    { state: 'failed', reason: 'It did not end within 2s.' },
  ]);
  const promptsOf = (id) => events.filter(({ task, kind }) => task === id && kind === 'prompt').map(({ text }) => text);
  expect(promptsOf('checked')).toEqual([expect.stringMatching(/^hello/), expect.stringContaining('Not yet')]);
  expect(promptsOf('silent')).toEqual([expect.stringMatching(/^forget/), expect.stringContaining('still open')]);
  await box.untilStatus('slow', 'idle');
  expect(await box.ok('runs', 'show', id)).toMatch(/## reviewed: failed.*Review:\n```\nToo short\. REVISE/s);
});

test('a hub that is killed again and again starts no task twice, and merges each once', async () => {
  const { box, git, write, show, started, killHub } = await withPlans();
  const ids = ['t1', 't2', 't3', 't4', 't5', 't6'];
  const task = (id, index) => ({
    ...{ id, prompt: `echo ${id} >${id}.txt; until rz done; do sleep 1; done`, check: `test -e ${id}.txt` },
    depends_on: ids.slice(Math.max(index - 2, 0), index).slice(0, index < 2 ? 0 : 1),
  });
  const { id } = await box.json('run', write(ids.map(task)));
  let kills = 0;
  for (; kills < 12 && (await show(id)).state === 'running'; kills++) {
    await sleep(40 + ((kills * 137) % 500));
    await killHub();
  }
  expect(kills).toBeGreaterThan(3);
  await box.ok('runs', 'wait', id);
  expect(started().sort()).toEqual(ids);
  const { branch } = await show(id);
  expect(
    (await git('log', '--no-merges', '--format=%s', `main..${branch}`)).replace(/:.*/g, '').split('\n').sort(),
  ).toEqual(ids);
  expect((await git('worktree', 'list')).split('\n')).toHaveLength(2);
  expect((await box.ask('pane.list')).map(({ name }) => name)).toEqual([null]);
});

test('a delegate opens beside its caller, a failed one stays open, and a caller that left gets the result', async () => {
  const { box, open, untilStates } = await withPlans();
  await box.attach('rows 50 cols 200');
  const lead = await box.json('spawn', '-n', 'lead', 'demo');
  const failed = await box.rz('delegate', "rz blocked 'No key'", '--backend', 'script', box.as(lead));
  expect(failed).toMatchObject({ ...refusal(/is blocked\. No key Its pane, delegate, stays open/), stdout: '' });
  expect(await box.row('delegate')).toMatchObject({ tab_id: lead.tab_id, parent_id: lead.id, cwd: box.project });

  const waiting = box.rz('delegate', `${gate('late')}; rz done Forty-two`, '--backend', 'script', box.as(lead));
  await expect.poll(() => box.ask('run.list')).toHaveLength(2);
  const [{ id }] = await box.ask('run.list');
  await untilStates(id, { delegate: 'working' });
  waiting.kill();
  await waiting;
  open('late');
  await box.untilScreen('lead', /has\s+completed\.\s+Forty-two/);
  // With no backend named, it is the caller's.
  expect(await box.ok('delegate', 'hello', box.as(lead))).toContain('demo agent');
});

test("a goal's tasks wait for approval, and an autonomous one plans waves from the results", async () => {
  const { box, git, show, started, untilOver } = await withPlans();
  box.write('home/researcher', "rz done 'It is all in a.txt'");
  const add = (id, more = '') => `rz task add ${id} 'echo ${id} >${id}.txt; rz done Made ${id}' ${more}`;
  const planner = [add('one'), add('two', '--depends-on one'), add('risky', '--check true'), add('extra')];
  box.write('home/planner', `echo "$ALL" >~/plan.txt; ${planner.join('; ')}; rz done`);
  const { id } = await box.json('run', '--goal', 'Count to two', '--backend', 'script');
  await expect.poll(async () => (await show(id)).state).toBe('awaiting-approval');
  expect(box.read('home/plan.txt')).toMatch(/Count to two.*It is all in a\.txt/s);
  expect((await show(id)).tasks.filter(({ state }) => state === 'proposed').map(({ id }) => id)).toEqual([
    'one',
    'two',
    'extra',
  ]);
  expect(await box.rz('runs', 'approve', id, '--drop', 'one')).toMatchObject(refusal(/needed by two/, 2));
  await box.ok('runs', 'approve', id, '--drop', 'extra');
  expect(await git('ls-tree', '--name-only', (await untilOver(id)).branch)).toBe('a.txt\none.txt\ntwo.txt');
  expect(started()).toEqual(['research-1', 'plan-1', 'one', 'two']);

  box.write(
    'home/planner',
    `echo "$ALL" >~/plan.txt; n=$(ls | wc -l); rz task add w$n "echo >w$n; rz done Made w$n"; rz done More later`,
  );
  const waves = await box.json(
    'run',
    '--goal',
    'Go on',
    '--backend',
    'script',
    '--autonomous',
    '--max-waves',
    '2',
    '--wait',
  );
  expect(waves.tasks.map(({ id }) => id)).toEqual(['research-1', 'plan-1', 'w1', 'plan-2', 'w2']);
  expect(box.read('home/plan.txt')).toMatch(
    /plan-1 \(done\): More later\n- w1 \(done\): Made w1.*wave 2 of at most 2/s,
  );
  expect(await box.ok('note', 'search', '--tag', 'hand-over')).toContain('Made w1');
});

test('a grader that crashes, hangs or prints no score fails that attempt only, within a shared budget', async () => {
  const { box, git, start, untilOver, killHub } = await withPlans({ 'grade.sh': '. ./try.sh\n' });
  const tries = ['exit 3', 'sleep 60', 'echo hello', 'echo Good; echo score: 7', 'echo 5', 'echo 9'];
  const prompt = `${tries.map((script) => `echo '${script}' >try.sh; rz eval -m try >>~/evals 2>&1`).join('\n')}\nrz done`;
  const scored = { id: 'best', prompt, agents: 1, grader: 'sh grade.sh', grader_timeout: 2, budget: { attempts: 5 } };
  const id = await start([scored, { id: 'next', prompt: 'rz done "$(cat try.sh grade.sh)"', depends_on: ['best'] }]);
  await expect.poll(async () => (await box.ask('task.leaderboard', { run: id })).attempts).toHaveLength(2);
  await killHub();
  const { state, tasks } = await untilOver(id);
  expect(tasks[0].contest.attempts.map(({ score, problem }) => score ?? problem)).toEqual([
    'The grader exited with status 3.',
    'The grader did not end within 2s.',
    'The grader printed no score as its last line.',
    7,
    5,
  ]);
  expect(box.read('home/evals')).toMatch(
    /Attempt 4 scores 7\. The best is 7, with 1 attempt left\.\nGood\n.*5 attempts is spent/s,
  );
  expect([state, tasks[2].result]).toEqual(['completed', 'echo Good; echo score: 7\n. ./try.sh']);
  expect(await git('show', `refs/rz/attempts/${id}/best/5:try.sh`)).toBe('echo 5');

  const idle = { ...scored, prompt: 'echo "echo 1" >try.sh; rz eval -m one', agents: 2, budget: { time: 5 } };
  const timed = await untilOver(await start([idle]));
  expect(timed.tasks).toMatchObject([
    { state: 'done' },
    ...Array(2).fill({ reason: 'The budget is spent.', agent: null }),
  ]);
});

test('notes are shared by the worktrees of a project, and found by words and tags', async () => {
  const { box, start, untilOver } = await withPlans();
  expect((await runExample(box, 'runs', 'rz note add')).stdout).toMatch(/user +#build\n +The tests need port 8080/);
  const prompt = 'rz note add -t db,slow \'Café queries: 数据库很慢\'; rz done "$(rz note search TEST)"';
  const { tasks, branch } = await untilOver(await start([{ id: 'scribe', prompt }]));
  expect([tasks[0].result, branch]).toEqual([expect.stringContaining('port 8080'), null]);
  const find = async (query, tags) => (await box.ask('note.search', { query, tags })).map(({ author }) => author);
  for (const query of ['cafe QUER', '数据库', 'slow']) expect(await find(query), query).toEqual(['scribe']);
  for (const query of ['cafe port', '"(*', 'uer']) expect(await find(query), query).toEqual([]);
  expect([await find(''), await find('', ['build'])]).toEqual([['scribe', 'user'], ['user']]);
  expect(await box.json('note', 'search', { cwd: box.home })).toEqual([]);
});
