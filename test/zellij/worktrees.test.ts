import { expect, test } from 'vitest';
import { signal } from '../support/processes.mjs';
import { refusal } from '../support/refusal';
import { makeRepository, stateOf } from '../support/repository';
import { sandboxWithSession } from '../support/sandbox';

test('a hub that is killed during the set-up takes it along, and the next one clears up', async () => {
  const box = await sandboxWithSession();
  const setup = `echo $$ >${box.folder}/setup.pid; sleep 600`;
  await makeRepository(box, box.project, { '.rz/config.yaml': JSON.stringify({ worktrees: { setup } }) });
  await box.ok('trust');
  const before = await stateOf(box);
  const spawning = box.rz('spawn', '--worktree', 'cat');
  await expect.poll(() => box.read('setup.pid')).toMatch(/\n/);
  signal(await box.hubPid(), 'SIGKILL');
  expect(await spawning).toMatchObject(refusal(/hub stopped/));
  await box.ok('hub', 'start');
  await expect.poll(() => stateOf(box)).toBe(before);
  expect(box.processes().filter(({ command }) => command.includes('sleep 600'))).toEqual([]);
});
