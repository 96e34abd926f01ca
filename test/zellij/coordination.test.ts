import { chownSync, existsSync, mkdirSync, readdirSync, rmSync, statSync, symlinkSync } from 'node:fs';
import path from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { signal } from '../support/processes.mjs';
import { spawnRecorder } from '../support/recording';
import { sandbox, sharedSandbox } from '../support/sandbox';

const box = sharedSandbox();
const failed = (reason) => ({ exitCode: 1, stderr: expect.stringMatching(reason) });
const crashHub = async () => signal(await box.hubPid(), 'SIGKILL');

test('a timer goes off once, also if the hub was down, and can be listed and cancelled', async () => {
  const [owner, other] = [await spawnRecorder(box, 'owner'), await spawnRecorder(box, 'other')];
  const late = await box.json('timer', '600', 'much later', box.as(owner));
  const soon = await box.json('timer', '2', 'wake', 'up', box.as(owner));
  await crashHub();
  await expect.poll(() => Date.now()).toBeGreaterThan(soon.due_at);
  await box.ok('hub', 'start');
  await expect
    .poll(owner.envelopes)
    .toMatchObject([{ from: 'rz', kind: { kind: 'timer', body: { label: 'wake up' } } }]);

  await box.ok('hub', 'stop');
  expect(await box.ok('timer', '--list')).toMatch(new RegExp(`^ID.*\n${late.id} +\\d+s +owner +much later$`));
  expect(await box.rz('timer', '--cancel', `${late.id}`, box.as(other))).toMatchObject(failed(/only its own/));
  await box.ok('timer', '--cancel', `${late.id}`, box.as(owner));
  expect([await box.json('timer', '--list'), owner.envelopes().length]).toEqual([[], 1]);
});

test('a timer is typed into the script that set it, but never into a shell', async () => {
  await box.type('terminal_0', `sh -c 'rz timer 0.5 "for the script"; head -n 1 >heard'; rz timer 1 "for a shell"\r`);
  await expect.poll(() => box.read('project/heard')).toMatch(/^@@RZ:.*"label":"for the script"/);
  await expect
    .poll(async () => (await box.ask('message.log')).at(-1))
    .toMatchObject({ to: 'user', unread: true, kind: { body: { label: 'for a shell' } } });
  expect(await box.ok('dump', '0')).not.toMatch(/"label":"for a shell"/);
});

test('wait returns when an agent has worked through its queue, or has the status asked for', async () => {
  await box.ok('spawn', 'demo');
  await box.ok('send', 'demo', 'work 2');
  await box.ok('send', 'demo', 'last');
  expect(await box.ok('wait', 'demo', '--timeout', '60')).toBe('idle');
  expect(await box.ok('dump', 'demo')).toMatch(/user: last.*I got this/s);

  await box.ok('send', 'demo', 'permission');
  expect(await box.ok('wait', 'demo', '--until', 'needs-input,exited')).toBe('needs-input');
  expect(await box.rz('wait', 'demo', '--timeout', '0.2')).toMatchObject(failed(/not idle within 0.2 s.*needs-input/));
  const waiting = box.rz('wait', 'demo');
  await box.type('demo', '\x03');
  expect(await waiting).toMatchObject(failed(/will not be idle.*exited/));

  await box.ok('spawn', '--no-bootstrap', 'cat');
  expect(await box.rz('wait', 'cat')).toMatchObject(failed(/reports no status/));
});

test('a signal wakes all who wait, or is kept for the next, through a crash', async () => {
  const call = (operation, input) => box.ask(operation, { name: 'built', ...input });
  expect(await box.rz('signal', 'built', '--timeout', '0.1')).toMatchObject(failed(/Nobody waited.*kept/));
  await crashHub();
  await box.ok('wait', '--signal', 'built', '--timeout', '0');
  expect(await box.rz('wait', '--signal', 'built', '--timeout', '0.1')).toMatchObject(failed(/did not come/));

  const waiting = [call('signal.wait'), call('signal.wait')];
  expect(await box.json('signal', 'built', '--timeout', '30')).toEqual({ name: 'built', woken: 2 });
  await Promise.all(waiting);
  await expect(call('signal.wait', { timeout_seconds: 0 })).rejects.toThrow(/did not come/);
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

test('the workspace is private, refuses what others put there, and its Markdown comes back after a reboot', async () => {
  const own = sandbox();
  const name = `test-${path.basename(own.folder)}`;
  const folder = `/tmp/rz-${name}`;
  const clear = () => rmSync(folder, { recursive: true, force: true });
  onTestFinished(clear);
  await own.ok('session', 'new', name);
  expect(await own.rz('dir')).toMatchObject(failed(/rz init/));

  symlinkSync(own.project, folder);
  expect(await own.rz('init')).toMatchObject(failed(/is a link/));
  clear();
  // Only root can make a folder that belongs to someone else.
  if (process.getuid() === 0) {
    mkdirSync(folder);
    chownSync(folder, 65534, 65534);
    expect(await own.rz('init')).toMatchObject(failed(/belongs to another user/));
    expect(readdirSync(folder)).toEqual([]);
    clear();
  }

  expect([await own.ok('init'), await own.ok('dir')]).toEqual([folder, folder]);
  expect(statSync(folder).mode & 0o777).toBe(0o700);
  expect(readdirSync(folder).sort()).toEqual(['agents.md', 'context.md', 'goals.md', 'shared']);
  own.write(`${folder}/goals.md`, 'Ship it ✓');
  own.write(`${folder}/context.md`, '');
  await own.ok('init');

  await own.ok('hub', 'stop');
  await own.zellij('delete-session', '--force', name);
  clear();
  await own.ok('session', 'new', name);
  await expect.poll(() => existsSync(`${folder}/agents.md`)).toBe(true);
  expect([own.read(`${folder}/goals.md`), own.read(`${folder}/context.md`)]).toEqual(['Ship it ✓', '']);
});
