import { once } from 'node:events';
import { readFileSync, statSync } from 'node:fs';
import { createConnection } from 'node:net';
import path from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { pathsFor } from '../../src/common/paths';
import { signal } from '../support/processes.mjs';
import { sandbox, sandboxWithSession } from '../support/sandbox';
import { root } from '../support/tools';

const hubs = (box) => box.processes().filter(({ command }) => command.endsWith('hub run'));

test('clients that start together get one hub, and stopping it leaves the agents running', async () => {
  const box = sandbox();
  expect(await box.rz('hub', 'status', '--json')).toMatchObject({ exitCode: 1, stdout: '{"pid":null,"version":null}' });
  const started = await Promise.all([1, 2, 3, 4].map(() => box.json('hub', 'start')));
  expect(new Set(started.map(({ pid }) => pid)).size).toBe(1);
  await expect.poll(() => hubs(box)).toHaveLength(1);
  expect(statSync(pathsFor(box.env).socket).mode & 0o777).toBe(0o600);

  await box.ok('session', 'new', 'main');
  const agent = await box.json('spawn', 'demo');
  await box.ok('hub', 'stop');
  await expect.poll(() => hubs(box)).toEqual([]);
  await box.type(agent.pane_id, 'while stopped\r');
  await expect.poll(() => box.action('dump-screen', '--pane-id', agent.pane_id)).toMatch(/I got this.*ready/s);

  await expect
    .poll(() => box.json('log'))
    .toMatchObject([{ source: 'pane' }, { source: 'turn', from: 'demo', unread: true }]);
  expect(await box.row('demo')).toMatchObject({ id: agent.id, status: 'idle', unread: 1 });
});

test('a session still starts when its first server is killed by an early caller', async () => {
  const box = sandbox();
  await box.ok('hub', 'start');
  const creating = box.rz('session', 'new', 'main');
  const socket = path.join(box.env.ZELLIJ_SOCKET_DIR, 'contract_version_1', 'main');
  // As any other zellij command would, but at the worst moment.
  for (let hasProbed = false; !hasProbed; await setImmediate()) {
    const probe = createConnection(socket);
    hasProbed = await once(probe, 'connect').then(Boolean, () => false);
    probe.destroy();
  }
  expect(await creating).toMatchObject({ exitCode: 0, stdout: 'main' });
  expect(await box.panes()).toHaveLength(1);
});

test("after a crash an agent's next hook starts the hub, and the queue moves on", async () => {
  const box = await sandboxWithSession();
  const { pane_id } = await box.json('spawn', 'demo');
  await box.ok('send', 'demo', 'work 500');
  await box.ok('send', 'demo', 'survivor');
  signal(await box.hubPid(), 'SIGKILL');

  await box.type(pane_id, '\x1b');
  await expect.poll(() => box.action('dump-screen', '--pane-id', pane_id)).toContain('user: survivor');
});

test('a newer client replaces the hub with nothing lost, and an older one does not put it back', async () => {
  const box = await sandboxWithSession();
  await box.ok('spawn', 'demo');
  await box.type('demo', 'x');
  const waiting = box.rz('send', '--wait', '60', 'demo', 'across versions');
  await expect.poll(() => box.row('demo')).toMatchObject({ pending: 1 });

  const { version } = await box.json('hub', 'status');
  const newer = box.write(
    'newer.cjs',
    readFileSync(path.join(root, 'dist/rz.js'), 'utf8').replaceAll(`version:"${version}"`, 'version:"99.0.0"'),
  );
  expect(await box.run('node', [newer, 'list'])).toMatchObject({ exitCode: 0 });
  expect(await box.json('hub', 'status')).toMatchObject({ version: '99.0.0' });
  await box.type('demo', '\x15');
  expect(await waiting).toMatchObject({ exitCode: 0, stdout: expect.stringContaining('across versions') });

  await box.ok('hub', 'stop');
  expect(await box.json('hub', 'start')).toMatchObject({ version: '99.0.0' });
});

test('the hub leaves when it has nothing to do', async () => {
  const box = await sandboxWithSession();
  await expect.poll(() => hubs(box), { timeout: 60_000, interval: 1000 }).toEqual([]);
  expect(box.read(pathsFor(box.env).log)).toContain('nothing is left to do');
});

test('a state folder too deep for a socket still works', async () => {
  const box = sandbox();
  box.env.RZ_HOME = path.join(box.folder, 'deep'.repeat(30));
  expect(await box.json('list')).toEqual([]);
  await box.ok('hub', 'stop');
});
