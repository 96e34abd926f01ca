import { expect, test } from 'vitest';
import { hubWithSession, testHub } from '../support/hub/test-hub';
import { refusal } from '../support/refusal';
import { releases, withStoreOf } from '../support/released-stores';
import { smallDisk } from '../support/small-disk';

test.each(releases)('the store of the release %s opens whole', async (release) => {
  const hub = withStoreOf(release, testHub());
  const log = await hub.json('log', '--session', 'main', 'keeper');
  expect(log).toContainEqual(
    expect.objectContaining({ state: 'delivered', kind: { kind: 'chat', body: { text: 'Grüße\n世界' } } }),
  );
  expect(log.at(-1)).toMatchObject({ state: 'held', kind: { body: { text: 'Still waiting' } } });
  expect(await hub.row('keeper')).toMatchObject({ status: 'stopped', backend: 'demo', role: 'coder', pending: 1 });
  expect(await hub.ask('timer.list', { session: 'main' })).toMatchObject([{ label: 'Some day' }]);
  expect(await hub.json('runs', 'show', 'sample')).toMatchObject({
    state: 'failed',
    tasks: [
      { id: 'best', state: 'done', contest: { attempts: [{ score: 3 }] } },
      {},
      { state: 'blocked', reason: 'No key' },
    ],
  });
  expect(await hub.ask('job.list')).toMatchObject([{ name: 'nightly', timezone: 'Asia/Tokyo', paused: true }]);
  expect(await hub.ask('note.search', {})).toEqual([]);
  expect(await hub.json('note', 'search', 'port', { cwd: '/' })).toMatchObject([{ tags: ['build'] }]);
  expect(await hub.ask('worktree.list')).toContainEqual(
    expect.objectContaining({ name: 'keeper', branch: 'agent/keeper' }),
  );
});

test('history older than history_days is deleted, but not what waits or has a worktree', async () => {
  const hub = withStoreOf('0.1.0.sql', testHub());
  hub.configure('history_days: 0.000001\n');
  await expect.poll(() => hub.ask('message.log', { session: 'main' })).toMatchObject([{ state: 'held' }]);
  expect(await hub.ask('run.list')).toMatchObject([{ name: 'sample' }]);
});

test('a full disk refuses new messages and keeps the old, which go once there is room', async (context) => {
  const disk = smallDisk(context);
  const hub = await hubWithSession({ state: disk.folder });
  const recorder = await hub.spawnRecorder('recorder');
  await hub.ok('send', 'recorder', 'before');
  const coder = await hub.spawnAgent('coder');
  coder.type('x');
  const held = await hub.json('send', 'coder', 'held');

  disk.fill();
  // SQLite may first use room that it has, in its journal.
  const taken = [];
  let last;
  while ((last = await hub.rz('send', 'user', '-', { input: `${taken.length} `.padEnd(900_000, 'x') })).exitCode === 0)
    taken.push(last);
  expect(last).toMatchObject(refusal(/disk is full/));
  coder.type('\x15');
  expect(await hub.ask('message.log', { target: 'recorder' })).toMatchObject([{ state: 'delivered' }]);
  await expect.poll(() => hub.rz('send', 'recorder', 'x'.repeat(3000))).toMatchObject(refusal(/disk is full/));

  disk.makeRoom();
  await hub.untilState(held.id, 'delivered');
  await hub.ok('send', 'recorder', 'after');
  await expect.poll(() => recorder.texts().filter((text) => !text.startsWith('x'))).toEqual(['before', 'after']);
  expect(await hub.ask('message.log', { search: '0 xxx' })).toHaveLength(taken.length > 0 ? 1 : 0);
});
