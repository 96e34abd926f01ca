import { existsSync, mkdirSync, readdirSync, rmSync, statSync, symlinkSync } from 'node:fs';
import path from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { echo } from '../support/hub/scripted-agent';
import { hubWithSession, testHub } from '../support/hub/test-hub';
import { refusal } from '../support/refusal';

test('a timer goes off once, also if the hub was down, and can be listed and cancelled', async () => {
  const hub = await hubWithSession();
  const [owner, other] = [await hub.spawnRecorder('owner'), await hub.spawnRecorder('other')];
  const late = await hub.json('timer', '600', 'much later', hub.as(owner));
  const soon = await hub.json('timer', '60', 'wake', 'up', hub.as(owner));
  await hub.stop();
  hub.clock.jump(soon.due_at - hub.clock.now() + 1000);
  await hub.start();
  await expect
    .poll(owner.envelopes)
    .toMatchObject([{ from: 'rz', kind: { kind: 'timer', body: { label: 'wake up' } } }]);

  await hub.stop();
  expect(await hub.ok('timer', '--list')).toMatch(new RegExp(`^ID.*\n${late.id} +\\d+s +owner +much later$`));
  expect(await hub.rz('timer', '--cancel', `${late.id}`, hub.as(other))).toMatchObject(refusal(/only its own/));
  await hub.ok('timer', '--cancel', `${late.id}`, hub.as(owner));
  expect([await hub.json('timer', '--list'), owner.envelopes().length]).toEqual([[], 1]);
});

test('wait returns when an agent has worked through its queue, or has the status asked for', async () => {
  const hub = await hubWithSession();
  const coder = await hub.spawnAgent('coder', { onPrompt: echo });
  await hub.ok('send', 'coder', 'work');
  await hub.ok('send', 'coder', 'last');
  const untilIdle = hub.ok('wait', 'coder', '--timeout', '60');
  coder.answer('Worked.');
  expect(await untilIdle).toBe('idle');
  expect(await hub.ok('dump', 'coder')).toMatch(/heard: last\nI got last/);

  await hub.ok('send', 'coder', 'work');
  void coder.showDialog();
  expect(await hub.ok('wait', 'coder', '--until', 'needs-input,exited')).toBe('needs-input');
  expect(await hub.rz('wait', 'coder', '--timeout', '0.2')).toMatchObject(
    refusal(/not idle within 0.2 s.*needs-input/),
  );
  const waiting = hub.rz('wait', 'coder');
  coder.exit();
  expect(await waiting).toMatchObject(refusal(/will not be idle.*exited/));

  await hub.spawnRecorder('recorder');
  expect(await hub.rz('wait', 'recorder')).toMatchObject(refusal(/reports no status/));
});

test('a signal wakes all who wait, or is kept for the next, through a crash', async () => {
  const hub = await hubWithSession();
  const call = (operation, input) => hub.ask(operation, { name: 'built', ...input });
  expect(await hub.rz('signal', 'built', '--timeout', '0.1')).toMatchObject(refusal(/Nobody waited.*kept/));
  await hub.restart();
  await hub.ok('wait', '--signal', 'built', '--timeout', '0');
  expect(await hub.rz('wait', '--signal', 'built', '--timeout', '0.1')).toMatchObject(refusal(/did not come/));

  // On one connection, so that both are waiting when the signal comes.
  const client = await hub.connect();
  const waiting = [1, 2].map(() => client.call('signal.wait', { name: 'built' }));
  await client.call('hub.status', {});
  expect(await hub.json('signal', 'built', '--timeout', '30')).toEqual({ name: 'built', woken: 2 });
  await Promise.all(waiting);
  await expect(call('signal.wait', { timeout_seconds: 0 })).rejects.toThrow(/did not come/);
});

test('the workspace is private, refuses what others put there, and its Markdown comes back after a reboot', async () => {
  const hub = testHub();
  const name = `test-${path.basename(hub.folder)}`;
  const folder = `/tmp/rz-${name}`;
  const clear = () => rmSync(folder, { recursive: true, force: true });
  onTestFinished(clear);
  await hub.ok('session', 'new', name);
  expect(await hub.rz('dir')).toMatchObject(refusal(/rz init/));

  symlinkSync(hub.project, folder);
  expect(await hub.rz('init')).toMatchObject(refusal(/is a link/));
  clear();
  // Only root can give a folder away, so for a moment the hub takes itself for another user.
  const { call } = await hub.connect();
  mkdirSync(folder);
  const otherUser = vi.spyOn(process, 'getuid').mockReturnValue(statSync(folder).uid + 1);
  await expect(call('workspace.init', {}).finally(otherUser.mockRestore)).rejects.toThrow(/belongs to another user/);
  expect(readdirSync(folder)).toEqual([]);
  clear();

  expect([await hub.ok('init'), await hub.ok('dir')]).toEqual([folder, folder]);
  expect(statSync(folder).mode & 0o777).toBe(0o700);
  expect(readdirSync(folder).sort()).toEqual(['agents.md', 'context.md', 'goals.md', 'shared']);
  hub.write(`${folder}/goals.md`, 'Ship it ✓');
  hub.write(`${folder}/context.md`, '');
  await hub.ok('init');

  await hub.stop();
  hub.panes.killSession(name);
  clear();
  await hub.ok('session', 'new', name);
  await expect.poll(() => existsSync(`${folder}/agents.md`)).toBe(true);
  expect([hub.read(`${folder}/goals.md`), hub.read(`${folder}/context.md`)]).toEqual(['Ship it ✓', '']);
});
