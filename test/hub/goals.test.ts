// Delegates, goals, scored tasks and notes.
import { expect, test } from 'vitest';
import { runExample } from '../support/hub/examples';
import { withPlans } from '../support/hub/plans';
import { refusal } from '../support/refusal';

const MINUTE_MS = 60_000;

test('a delegate opens beside its caller, a failed one stays open, and a caller that left gets the result', async () => {
  const { hub, promptFor, untilOpen, open, untilStates } = await withPlans();
  const lead = await hub.spawnAgent('lead');
  const delegate = (script) => lead.rz('delegate', promptFor(script), '--backend', 'script');
  const failed = await delegate((agent) => agent.rz('blocked', 'No key'));
  expect(failed).toMatchObject({ ...refusal(/is blocked\. No key Its pane, delegate, stays open/), stdout: '' });
  const { tab_id } = await hub.row('lead');
  expect(await hub.row('delegate')).toMatchObject({ tab_id, parent_id: lead.id, cwd: hub.project });

  const waiting = delegate((agent) => untilOpen('late').then(() => agent.rz('done', 'Forty-two')));
  await expect.poll(() => hub.ask('run.list')).toHaveLength(2);
  const [{ id }] = await hub.ask('run.list');
  await untilStates(id, { delegate: 'working' });
  waiting.kill();
  await waiting;
  open('late');
  await expect.poll(lead.texts).toEqual([expect.stringMatching(/has\s+completed\.\s+Forty-two/)]);

  // With no backend named, it is the caller's.
  hub.traits.onPrompt = (agent) => agent.rz('done', 'From a scripted agent').then(() => agent.answer('Done.'));
  expect(await hub.clock.hurry(lead.rz('delegate', 'hello'))).toMatchObject({
    exitCode: 0,
    stdout: 'From a scripted agent',
  });
});

test("a goal's tasks wait for approval, and an autonomous one plans waves from the results", async () => {
  const { hub, git, show, started, untilOver, promptFor, whenTold } = await withPlans();
  const making = (id) =>
    promptFor((agent) => {
      agent.write(`${id}.txt`, id);
      return agent.rz('done', 'Made', id);
    });
  let plannersPrompt;
  whenTold('Find out', (agent) => agent.rz('done', 'It is all in a.txt'));
  whenTold('Propose the', async (agent) => {
    plannersPrompt = agent.prompt;
    for (const [id, ...flags] of [['one'], ['two', '--depends-on', 'one'], ['risky', '--check', 'true'], ['extra']])
      await agent.rz('task', 'add', id, making(id), ...flags);
    await agent.rz('done');
  });
  const { id } = await hub.json('run', '--goal', 'Count to two', '--backend', 'script');
  await expect.poll(async () => (await show(id)).state).toBe('awaiting-approval');
  expect(plannersPrompt).toMatch(/Count to two.*It is all in a\.txt/s);
  const proposed = (await show(id)).tasks.filter(({ state }) => state === 'proposed');
  expect(proposed.map(({ id }) => id)).toEqual(['one', 'two', 'extra']);
  expect(await hub.rz('runs', 'approve', id, '--drop', 'one')).toMatchObject(refusal(/needed by two/, 2));
  await hub.ok('runs', 'approve', id, '--drop', 'extra');
  expect(await git('ls-tree', '--name-only', (await untilOver(id)).branch)).toBe('a.txt\none.txt\ntwo.txt');
  expect(started()).toEqual(['research-1', 'plan-1', 'one', 'two']);

  whenTold('Propose the', async (agent) => {
    plannersPrompt = agent.prompt;
    const next = `w${agent.files().length}`;
    await agent.rz('task', 'add', next, making(next));
    await agent.rz('done', 'More later');
  });
  const flags = ['--backend', 'script', '--autonomous', '--max-waves', '2', '--wait'];
  const waves = await hub.clock.hurry(hub.json('run', '--goal', 'Go on', ...flags));
  expect(waves.tasks.map(({ id }) => id)).toEqual(['research-1', 'plan-1', 'w1', 'plan-2', 'w2']);
  expect(plannersPrompt).toMatch(/plan-1 \(done\): More later\n- w1 \(done\): Made w1.*wave 2 of at most 2/s);
  expect(await hub.ok('note', 'search', '--tag', 'hand-over')).toContain('Made w1');
});

const graded = { id: 'best', grader: 'sh grade.sh' };

test('a grader that crashes, hangs or prints no score fails that attempt only, within a shared budget', async () => {
  const { hub, git, start, untilOver, promptFor } = await withPlans({ 'grade.sh': '. ./try.sh\n' });
  const hanging = 'echo >>~/hanging; sleep 600';
  const tries = ['exit 3', hanging, 'echo hello', 'echo Good; echo score: 7', 'echo 5', 'echo 9'];
  const evaluations = [];
  const entrant = async (agent) => {
    for (const script of tries) {
      agent.write('try.sh', `${script}\n`);
      const { stdout, stderr } = await agent.rz('eval', '-m', 'try');
      evaluations.push(stdout, stderr);
    }
    await agent.rz('done');
  };
  const next = (agent) => agent.rz('done', (agent.read('try.sh') + agent.read('grade.sh')).trim());
  const id = await start([
    { ...graded, prompt: promptFor(entrant), agents: 1, grader_timeout: '10m', budget: { attempts: 5 } },
    { id: 'next', prompt: promptFor(next), depends_on: ['best'] },
  ]);
  await expect.poll(() => hub.read('home/hanging')).toBe('\n');
  expect((await hub.ask('task.leaderboard', { run: id })).attempts).toHaveLength(2);
  await hub.restart();
  await expect.poll(() => hub.read('home/hanging')).toBe('\n\n');
  hub.clock.jump(10 * MINUTE_MS);
  const { state, tasks } = await untilOver(id);
  expect(tasks[0].contest.attempts.map(({ score, problem }) => score ?? problem)).toEqual([
    'The grader exited with status 3.',
    'The grader did not end within 10m.',
    'The grader printed no score as its last line.',
    7,
    5,
  ]);
  expect(evaluations.join('\n')).toMatch(
    /Attempt 4 scores 7\. The best is 7, with 1 attempt left\.\nGood\n.*5 attempts is spent/s,
  );
  expect([state, tasks[2].result]).toEqual(['completed', 'echo Good; echo score: 7\n. ./try.sh']);
  expect(await git('show', `refs/rz/attempts/${id}/best/5:try.sh`)).toBe('echo 5');
});

test('a scored task ends when its time is spent, and its agents are closed', async () => {
  const { hub, start, untilOver, promptFor } = await withPlans({ 'grade.sh': 'echo 1\n' });
  let scored = 0;
  const prompt = promptFor((agent) => agent.rz('eval', '-m', 'one').then(() => scored++));
  const id = await start([{ ...graded, prompt, agents: 2, budget: { time: '20m' } }]);
  await expect.poll(() => scored).toBe(2);
  hub.clock.jump(20 * MINUTE_MS);
  expect((await untilOver(id)).tasks).toMatchObject([
    { state: 'done' },
    ...Array(2).fill({ reason: 'The budget is spent.', agent: null }),
  ]);
});

test('notes are shared by the worktrees of a project, and found by words and tags', async () => {
  const { hub, start, untilOver, promptFor } = await withPlans();
  expect(await runExample(hub, 'runs', 'rz note add')).toMatch(/user +#build\n +The tests need port 8080/);
  const prompt = promptFor(async (agent) => {
    await agent.rz('note', 'add', '-t', 'db,slow', 'Café queries: 数据库很慢');
    await agent.rz('done', (await agent.rz('note', 'search', 'TEST')).stdout);
  });
  const { tasks, branch } = await untilOver(await start([{ id: 'scribe', prompt }]));
  expect([tasks[0].result, branch]).toEqual([expect.stringContaining('port 8080'), null]);
  const find = async (query, tags) => (await hub.ask('note.search', { query, tags })).map(({ author }) => author);
  for (const query of ['cafe QUER', '数据库', 'slow']) expect(await find(query), query).toEqual(['scribe']);
  for (const query of ['cafe port', '"(*', 'uer']) expect(await find(query), query).toEqual([]);
  expect([await find(''), await find('', ['build'])]).toEqual([['scribe', 'user'], ['user']]);
  expect(await hub.json('note', 'search', { cwd: hub.home })).toEqual([]);
});
