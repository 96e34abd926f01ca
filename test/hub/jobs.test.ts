import { expect, test } from 'vitest';
import { termsOf } from '../../src/wording/run-text';
import { exampleIn } from '../support/docs';
import { runExample } from '../support/hub/examples';
import { withPlans } from '../support/hub/plans';
import { refusal } from '../support/refusal';

const HOUR_MS = 3_600_000;

const add = (hub, name, more) =>
  hub.ask('job.add', { name, cron: '0 * * * *', timezone: 'UTC', backend: 'script', session: 'main', ...more });
const statesOf = async (hub, job) => (await hub.ask('job.history', { job })).map(({ state }) => state);

/** With the clock at ten past the hour, so that no job falls due by chance. */
async function withJobs() {
  const plans = await withPlans();
  const { clock } = plans.hub;
  clock.jump(HOUR_MS - (clock.now() % HOUR_MS) + HOUR_MS / 6);
  return plans;
}

async function switchOffForDays(hub) {
  await hub.stop();
  hub.clock.jump(72 * HOUR_MS);
  await hub.start();
}

test('the preview prints three times, and what cannot be a job is refused', async () => {
  const { hub } = await withPlans();
  const stdout = await runExample(hub, 'schedules', 'rz job preview');
  expect(`${stdout}\n`).toBe(exampleIn('schedules', 'Sun '));
  expect(
    await hub.json('job', 'preview', '0 9 * * 1-5', '--timezone', 'Asia/Tokyo', '--after', '2027-01-01T00:00:00Z'),
  ).toEqual(['04', '05', '06'].map((day) => `2027-01-${day}T00:00:00.000Z`));
  const tryAdd = (...flags) => hub.rz('job', 'add', 'x', '--cron', '0 9 * * *', '--backend', 'script', ...flags);
  expect(await tryAdd('--prompt', 'x', '--cron', '61 * * * *')).toMatchObject(refusal(/is no schedule.*61/, 2));
  expect(await tryAdd('--prompt', 'x', '--timezone', 'Mars/Base')).toMatchObject(refusal(/no time zone "Mars/, 2));
  expect(await tryAdd('--prompt', 'x', '--base', 'nowhere')).toMatchObject(refusal(/no branch, tag or commit/));
  expect(await tryAdd('--prompt', 'x', '--repo', hub.home)).toMatchObject(refusal(/not in a git repository/));
  expect(await tryAdd('--plan', hub.write('p.yaml', 'tasks:\n  - id: a\n'))).toMatchObject(
    refusal(/p\.yaml:2: .*prompt: is missing/),
  );
  expect(await tryAdd()).toMatchObject(refusal(/a prompt or a plan/, 2));
  expect(await hub.ask('job.list')).toEqual([]);
});

test('missed times give one run, a job never overlaps itself, and a sixth waits', async () => {
  const { hub, started, promptFor, untilOpen, open } = await withJobs();
  const names = ['j1', 'j2', 'j3', 'j4', 'j5', 'j6'];
  const prompt = promptFor((agent) => untilOpen('all').then(() => agent.rz('done')));
  for (const name of names) await add(hub, name, { prompt, max_seconds: 7200 });
  await add(hub, 'off', { prompt, paused: true });
  await switchOffForDays(hub);
  await expect.poll(() => started().sort()).toEqual(names.slice(0, 5));
  expect(await statesOf(hub, 'j6')).toEqual([]);
  expect(await hub.rz('job', 'run', 'j1')).toMatchObject(refusal(/never overlaps/));
  expect(await hub.rz('job', 'run', 'off')).toMatchObject(refusal(/5 jobs are running/));

  // These fall due while the hub runs.
  hub.clock.jump(HOUR_MS);
  await expect.poll(() => statesOf(hub, 'j1')).toEqual(['skipped', 'running']);
  open('all');
  await expect
    .poll(async () => (await hub.ask('run.list')).map(({ state }) => state))
    .toEqual(names.map(() => 'completed'));
  expect(started().sort()).toEqual(names);
  expect((await hub.ask('job.list')).filter(({ next_at }) => next_at > hub.clock.now())).toHaveLength(6);
});

test('a run is killed or fails with its reason, and its worktree goes as the job says', async () => {
  const { hub, git, write, started, untilOver, promptFor } = await withJobs();
  const linger = (agent) => {
    agent.write('slow.txt', 'x\n');
    agent.print('Still at it');
  };
  const done = promptFor((agent) => agent.rz('done'));
  await add(hub, 'slow', { prompt: promptFor(linger), max_seconds: 1200, cleanup: 'remove' });
  await add(hub, 'crash', { prompt: promptFor((agent) => agent.exit(4)) });
  await add(hub, 'kept', { prompt: done, cleanup: 'keep' });
  await add(hub, 'spoilt', { plan: write([{ id: 'a', prompt: done }]) });
  write([{ id: 'a' }]);
  await switchOffForDays(hub);
  await expect.poll(() => hub.ask('run.list')).toHaveLength(4);
  const others = [await untilOver('crash'), await untilOver('kept'), await untilOver('spoilt')];
  await expect.poll(started).toContain('slow');
  hub.clock.jump(1_200_000);
  const slow = await untilOver('slow');
  expect([slow, ...others]).toMatchObject([
    { state: 'killed', reason: 'It ran for its maximum of 20m.', branch: null },
    { state: 'failed', reason: expect.stringContaining('exited with status 4'), branch: null },
    { state: 'completed', branch: expect.stringMatching(/^run\/kept-/) },
    { state: 'failed', reason: expect.stringMatching(/plan\.yaml:\d: .*prompt/) },
  ]);
  expect(slow.events).toContainEqual(
    expect.objectContaining({ kind: 'screen', text: expect.stringContaining('Still at it') }),
  );
  expect((await git('worktree', 'list')).split('\n')).toHaveLength(2);
  expect((await hub.ask('pane.list')).map(({ name }) => name)).toEqual([null]);
  expect(hub.read(`${await hub.ok('restore', slow.id)}/slow.txt`)).toBe('x\n');
});

test('a job that an agent adds or changes stays paused until the person enables it', async () => {
  const { hub } = await withPlans();
  const asAgent = hub.as(await hub.spawnAgent('eager'));
  const flags = ['--cron', '0 0 29 2 *', '--prompt', 'rz done', '--backend', 'script'];
  expect(await hub.ok('job', 'add', 'tidy', ...flags, asAgent)).toBe('tidy: proposed by eager');
  for (const verb of ['resume', 'run'])
    expect(await hub.rz('job', verb, 'tidy', asAgent)).toMatchObject(refusal(/Only the person/));
  expect(await hub.ok('job', 'resume', 'tidy')).toMatch(/^tidy: next /);
  expect(await hub.json('job', 'edit', 'tidy', '--cron', '0 0 1 1 *')).toMatchObject({
    paused: false,
    prompt: 'rz done',
  });
  const [seen] = await hub.ask('job.list');
  const edited = await hub.json('job', 'edit', 'tidy', '--prompt', 'other', asAgent);
  expect(edited).toMatchObject({ paused: true, next_at: null });
  for (const operation of ['job.resume', 'job.run'])
    await expect(hub.ask(operation, { job: 'tidy', expected: termsOf(seen) })).rejects.toThrow(/changed meanwhile/);
  expect(await hub.ask('job.resume', { job: 'tidy', expected: termsOf(edited) })).toMatchObject({ paused: false });

  // The edit waits for git, so the pause overtakes it.
  const { call } = await hub.connect();
  await Promise.all([call('job.edit', { job: 'tidy', prompt: 'third' }), call('job.pause', { job: 'tidy' })]);
  expect(await hub.ask('job.list')).toMatchObject([{ prompt: 'third', paused: true }]);
  await hub.ok('job', 'remove', 'tidy');
  expect(await hub.ask('job.list')).toEqual([]);
});
