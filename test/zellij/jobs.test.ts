import path from 'node:path';
import { DatabaseSync } from 'node:sqlite';
import { expect, test } from 'vitest';
import { termsOf } from '../../src/wording/run-text';
import { exampleIn, runExample } from '../support/docs';
import { connectToHub } from '../support/hub-connection';
import { gate, refusal, withPlans } from '../support/plans';

const DAY_MS = 86_400_000;

const add = (box, name, more) =>
  box.ask('job.add', { name, cron: '0 0 29 2 *', backend: 'script', session: 'main', ...more });
const statesOf = async (box, job) => (await box.ask('job.history', { job })).map(({ state }) => state);

/** As if the machine had slept past every job's time. */
async function sleepPast(box, dueAt = Date.now() - 3 * DAY_MS) {
  await box.ok('hub', 'stop');
  const database = new DatabaseSync(path.join(box.env.RZ_HOME, 'hub.db'), { timeout: 5000 });
  database.exec(`UPDATE jobs SET details = json_set(details, '$.next_at', ${dueAt}) WHERE details ->> 'next_at'`);
  database.close();
  await box.ok('hub', 'start');
}

test('the preview prints three times, and what cannot be a job is refused', async () => {
  const { box } = await withPlans();
  const { stdout } = await runExample(box, 'schedules', 'rz job preview');
  expect(`${stdout}\n`).toBe(exampleIn('schedules', 'Sun '));
  expect(
    await box.json('job', 'preview', '0 9 * * 1-5', '--timezone', 'Asia/Tokyo', '--after', '2027-01-01T00:00:00Z'),
  ).toEqual(['04', '05', '06'].map((day) => `2027-01-${day}T00:00:00.000Z`));
  const tryAdd = (...flags) => box.rz('job', 'add', 'x', '--cron', '0 9 * * *', '--backend', 'script', ...flags);
  expect(await tryAdd('--prompt', 'x', '--cron', '61 * * * *')).toMatchObject(refusal(/is no schedule.*61/, 2));
  expect(await tryAdd('--prompt', 'x', '--timezone', 'Mars/Base')).toMatchObject(refusal(/no time zone "Mars/, 2));
  expect(await tryAdd('--prompt', 'x', '--base', 'nowhere')).toMatchObject(refusal(/no branch, tag or commit/));
  expect(await tryAdd('--prompt', 'x', '--repo', box.home)).toMatchObject(refusal(/not in a git repository/));
  expect(await tryAdd('--plan', box.write('p.yaml', 'tasks:\n  - id: a\n'))).toMatchObject(
    refusal(/p\.yaml:2: .*prompt: is missing/),
  );
  expect(await tryAdd()).toMatchObject(refusal(/a prompt or a plan/, 2));
  expect(await box.ask('job.list')).toEqual([]);
});

test('missed times give one run, a job never overlaps itself, and a sixth waits', async () => {
  const { box, started, open } = await withPlans();
  const names = ['j1', 'j2', 'j3', 'j4', 'j5', 'j6'];
  for (const name of names) await add(box, name, { prompt: `${gate(name)}; rz done` });
  await add(box, 'off', { prompt: 'rz done', paused: true });
  await sleepPast(box);
  await expect.poll(() => started().sort()).toEqual(names.slice(0, 5));
  expect(await statesOf(box, 'j6')).toEqual([]);
  expect(await box.rz('job', 'run', 'j1')).toMatchObject(refusal(/never overlaps/));
  expect(await box.rz('job', 'run', 'off')).toMatchObject(refusal(/5 jobs are running/));

  // These fall due while the hub runs.
  await sleepPast(box, Date.now() + 1500);
  await expect.poll(() => statesOf(box, 'j1')).toEqual(['skipped', 'running']);
  names.forEach(open);
  await expect
    .poll(async () => (await box.ask('run.list')).map(({ state }) => state))
    .toEqual(names.map(() => 'completed'));
  expect(started().sort()).toEqual(names);
  expect((await box.ask('job.list')).filter(({ next_at }) => next_at > Date.now())).toHaveLength(6);
});

test('a run is killed or fails with its reason, and its worktree goes as the job says', async () => {
  const { box, git, write, untilOver } = await withPlans();
  await add(box, 'slow', { prompt: 'echo x >slow.txt; echo Still at it', max_seconds: 6, cleanup: 'remove' });
  await add(box, 'crash', { prompt: 'exit 4' });
  await add(box, 'kept', { prompt: 'rz done', cleanup: 'keep' });
  await add(box, 'spoilt', { plan: write([{ id: 'a', prompt: 'rz done' }]) });
  write([{ id: 'a' }]);
  await sleepPast(box);
  await expect.poll(() => box.ask('run.list')).toHaveLength(4);
  const [slow, ...others] = await Promise.all(['slow', 'crash', 'kept', 'spoilt'].map(untilOver));
  expect([slow, ...others]).toMatchObject([
    { state: 'killed', reason: 'It ran for its maximum of 6s.', branch: null },
    { state: 'failed', reason: expect.stringContaining('exited with status 4'), branch: null },
    { state: 'completed', branch: expect.stringMatching(/^run\/kept-/) },
    { state: 'failed', reason: expect.stringMatching(/plan\.yaml:\d: .*prompt/) },
  ]);
  expect(slow.events).toContainEqual(
    expect.objectContaining({ kind: 'screen', text: expect.stringContaining('Still at it') }),
  );
  expect((await git('worktree', 'list')).split('\n')).toHaveLength(2);
  expect((await box.ask('pane.list')).map(({ name }) => name)).toEqual([null]);
  expect(box.read(`${await box.ok('restore', slow.id)}/slow.txt`)).toBe('x\n');
});

test('a job that an agent adds or changes stays paused until the person enables it', async () => {
  const { box } = await withPlans();
  const asAgent = box.as(await box.json('spawn', '-n', 'eager', 'demo'));
  const flags = ['--cron', '0 0 29 2 *', '--prompt', 'rz done', '--backend', 'script'];
  expect(await box.ok('job', 'add', 'tidy', ...flags, asAgent)).toBe('tidy: proposed by eager');
  for (const verb of ['resume', 'run'])
    expect(await box.rz('job', verb, 'tidy', asAgent)).toMatchObject(refusal(/Only the person/));
  expect(await box.ok('job', 'resume', 'tidy')).toMatch(/^tidy: next /);
  expect(await box.json('job', 'edit', 'tidy', '--cron', '0 0 1 1 *')).toMatchObject({
    paused: false,
    prompt: 'rz done',
  });
  const [seen] = await box.ask('job.list');
  const edited = await box.json('job', 'edit', 'tidy', '--prompt', 'other', asAgent);
  expect(edited).toMatchObject({ paused: true, next_at: null });
  for (const operation of ['job.resume', 'job.run'])
    await expect(box.ask(operation, { job: 'tidy', expected: termsOf(seen) })).rejects.toThrow(/changed meanwhile/);
  expect(await box.ask('job.resume', { job: 'tidy', expected: termsOf(edited) })).toMatchObject({ paused: false });

  // The edit waits for git, so the pause overtakes it.
  const call = await connectToHub(box);
  await Promise.all([call('job.edit', { job: 'tidy', prompt: 'third' }), call('job.pause', { job: 'tidy' })]);
  expect(await box.ask('job.list')).toMatchObject([{ prompt: 'third', paused: true }]);
  await box.ok('job', 'remove', 'tidy');
  expect(await box.ask('job.list')).toEqual([]);
});
