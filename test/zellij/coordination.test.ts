import path from 'node:path';
import { expect, test } from 'vitest';
import { signal } from '../support/processes.mjs';
import { sharedSandbox } from '../support/sandbox';

const box = sharedSandbox();
const failed = (reason) => ({ exitCode: 1, stderr: expect.stringMatching(reason) });
const crashHub = async () => signal(await box.hubPid(), 'SIGKILL');

test('a timer is typed into the script that set it, but never into a shell', async () => {
  await box.type('terminal_0', `sh -c 'rz timer 0.5 "for the script"; head -n 1 >heard'; rz timer 1 "for a shell"\r`);
  await expect.poll(() => box.read('project/heard')).toMatch(/^@@RZ:.*"label":"for the script"/);
  await expect
    .poll(async () => (await box.ask('message.log')).at(-1))
    .toMatchObject({ to: 'user', unread: true, kind: { body: { label: 'for a shell' } } });
  expect(await box.ok('dump', '0')).not.toMatch(/"label":"for a shell"/);
});

test('a lock has one holder at a time, outlasts a crash of the hub, and is freed when its holder dies', async () => {
  const inTurn = 'mkdir inside && sleep 0.2 && rmdir inside && exit 7';
  const runs = await Promise.all([1, 2, 3, 4].map(() => box.rz('lock', 'git', '--', 'sh', '-c', inTurn)));
  expect(runs.map(({ exitCode }) => exitCode)).toEqual([7, 7, 7, 7]);

  const holder = box.background('lock', 'git', '--', 'sh', '-c', 'echo holding; exec sleep 100 >&- 2>&-');
  await expect.poll(holder.printed).toBe('holding\n');
  await crashHub();
  expect(await box.rz('lock', 'git', '--timeout', '2', '--', 'true')).toMatchObject(
    failed(new RegExp(`process ${holder.running.pid} holds it`)),
  );
  const next = box.rz('lock', 'git', '--timeout', '30', '--', 'echo', '--mine');
  signal(holder.running.pid, 'SIGKILL');
  expect(await next).toMatchObject({ exitCode: 0, stdout: '--mine' });

  const rz = path.join(box.env.RZ_HOME, 'bin/rz');
  expect(await box.rz('lock', 'git', '--', rz, 'lock', 'git', '--', 'true')).toMatchObject(failed(/wait for itself/));
  expect(await box.rz('lock', 'git', '--', 'no-such-program')).toMatchObject(failed(/not found/));
});
