import { readFileSync, writeFileSync } from 'node:fs';
import { DatabaseSync } from 'node:sqlite';
import { expect, test } from 'vitest';
import { pathsFor } from '../../src/common/paths';
import { withStoreOf } from '../support/released-stores';
import { sandbox } from '../support/sandbox';

async function stopHub(box) {
  const { pid } = await box.ask('hub.stop');
  await expect.poll(() => box.processes().map((process) => process.pid)).not.toContain(pid);
}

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
  const box = withStoreOf('0.1.0.sql', sandbox());
  const { database } = pathsFor(box.env);
  const damaged = damage(readFileSync(database));
  writeFileSync(database, damaged);
  const { stdout, stderr } = await box.rz('job', 'list', '--json');
  expect(stdout).toBe('[]');
  expect(readFileSync(/was damaged .* kept as (.*), and an empty/.exec(stderr)[1]).equals(damaged)).toBe(true);
  await stopHub(box);
  expect(await box.rz('hub', 'start')).toMatchObject({ exitCode: 0, stderr: '' });
});
