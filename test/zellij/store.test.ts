import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { DatabaseSync } from 'node:sqlite';
import { expect, test } from 'vitest';
import { pathsFor } from '../../src/common/paths';
import { refusal } from '../support/plans';
import { spawnRecorder } from '../support/recording';
import { sandbox } from '../support/sandbox';
import { smallDisk } from '../support/small-disk';
import { root } from '../support/tools';

const releases = path.join(root, 'test/fixtures/stores');

async function stopHub(box) {
  const { pid } = await box.ask('hub.stop');
  await expect.poll(() => box.processes().map((process) => process.pid)).not.toContain(pid);
}

function withStoreOf(release) {
  const box = sandbox();
  const database = new DatabaseSync(box.write(pathsFor(box.env).database, ''));
  database.exec(readFileSync(path.join(releases, release), 'utf8'));
  database.close();
  return box;
}

test.each(readdirSync(releases))('the store of the release %s opens whole', async (release) => {
  const box = withStoreOf(release);
  const log = await box.json('log', '--session', 'main', 'keeper');
  expect(log).toContainEqual(
    expect.objectContaining({ state: 'delivered', kind: { kind: 'chat', body: { text: 'Grüße\n世界' } } }),
  );
  expect(log.at(-1)).toMatchObject({ state: 'held', kind: { body: { text: 'Still waiting' } } });
  expect(await box.row('keeper')).toMatchObject({ status: 'stopped', backend: 'demo', role: 'coder', pending: 1 });
  expect(await box.ask('timer.list', { session: 'main' })).toMatchObject([{ label: 'Some day' }]);
  expect(await box.json('runs', 'show', 'sample')).toMatchObject({
    state: 'failed',
    tasks: [
      { id: 'best', state: 'done', contest: { attempts: [{ score: 3 }] } },
      {},
      { state: 'blocked', reason: 'No key' },
    ],
  });
  expect(await box.ask('job.list')).toMatchObject([{ name: 'nightly', timezone: 'Asia/Tokyo', paused: true }]);
  expect(await box.ask('note.search', {})).toEqual([]);
  expect(await box.json('note', 'search', 'port', { cwd: '/' })).toMatchObject([{ tags: ['build'] }]);
  expect(await box.ask('worktree.list')).toContainEqual(
    expect.objectContaining({ name: 'keeper', branch: 'agent/keeper' }),
  );
});

test('history older than history_days is deleted, but not what waits or has a worktree', async () => {
  const box = withStoreOf('0.1.0.sql');
  box.configure('history_days: 0.000001\n');
  await expect.poll(() => box.ask('message.log', { session: 'main' })).toMatchObject([{ state: 'held' }]);
  expect(await box.ask('run.list')).toMatchObject([{ name: 'sample' }]);
});

test('a store from a newer version is refused and left as it is', async () => {
  const box = sandbox();
  const file = box.write(pathsFor(box.env).database, '');
  const database = new DatabaseSync(file);
  database.exec('PRAGMA user_version = 999');
  database.close();
  const before = readFileSync(file);

  expect(await box.rz('list')).toMatchObject({
    exitCode: 1,
    stderr: expect.stringMatching(/^rz: [^\n]*newer Zellij Agents[^\n]*$/),
  });
  expect(readFileSync(file)).toEqual(before);
});

test.each([
  ['is no database', (bytes) => bytes.fill('x', 0, 100)],
  ['has pages overwritten', (bytes) => bytes.fill(7, 8192, 8192 * 4)],
  ['is cut short', (bytes) => bytes.subarray(0, 20_000)],
])('a store that %s is set aside as it is, and the person is told', async (_, damage) => {
  const box = withStoreOf('0.1.0.sql');
  const { database } = pathsFor(box.env);
  const damaged = damage(readFileSync(database));
  writeFileSync(database, damaged);
  const { stdout, stderr } = await box.rz('job', 'list', '--json');
  expect(stdout).toBe('[]');
  expect(readFileSync(/was damaged .* kept as (.*), and an empty/.exec(stderr)[1]).equals(damaged)).toBe(true);
  await stopHub(box);
  expect(await box.rz('hub', 'start')).toMatchObject({ exitCode: 0, stderr: '' });
});

test('a full disk refuses new messages and keeps the old, which go once there is room', async (context) => {
  const disk = smallDisk(context);
  const box = sandbox();
  box.env.RZ_HOME = disk.folder;
  await box.startSession();
  const recorder = await spawnRecorder(box, 'recorder');
  await box.ok('send', 'recorder', 'before');
  await box.ok('spawn', 'demo');
  await box.type('demo', 'x');
  const held = await box.json('send', 'demo', 'held');

  disk.fill();
  // SQLite may first use room that it has, in its journal.
  const taken = [];
  let last;
  while ((last = await box.rz('send', 'user', '-', { input: `${taken.length} `.padEnd(900_000, 'x') })).exitCode === 0)
    taken.push(last);
  expect(last).toMatchObject(refusal(/disk is full/));
  await box.type('demo', '\x15');
  expect(await box.ask('message.log', { target: 'recorder' })).toMatchObject([{ state: 'delivered' }]);
  await expect.poll(() => box.rz('send', 'recorder', 'x'.repeat(3000))).toMatchObject(refusal(/disk is full/));

  disk.makeRoom();
  await box.untilState(held.id, 'delivered');
  await box.ok('send', 'recorder', 'after');
  await expect.poll(() => recorder.texts().filter((text) => !text.startsWith('x'))).toEqual(['before', 'after']);
  expect(await box.ask('message.log', { search: '0 xxx' })).toHaveLength(taken.length > 0 ? 1 : 0);
});
