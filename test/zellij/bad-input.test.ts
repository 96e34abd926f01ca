import { renameSync } from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { connectToHub } from '../support/hub-connection';
import { expectOneSentence, refusal } from '../support/refusal';
import { sandbox, sandboxWithSession } from '../support/sandbox';

test('a name that Zellij cannot give a session is refused', async () => {
  const box = sandbox();
  expectOneSentence(await box.rz('session', 'new', 'x'.repeat(100)), 1, /too long.*at most \d+ bytes/);
  expectOneSentence(await box.rz('session', 'new', '../x'), 2, /cannot name a session/);
  expect(await box.json('session', 'list')).toEqual([]);
});

test('a program that fails at once is reported', async () => {
  const box = await sandboxWithSession();
  expect(await box.rz('spawn', '--no-bootstrap', 'sh', '-c', 'exit 7')).toMatchObject(
    refusal(/exited at once with status 7/),
  );
});

test('no Zellij, then one too old, then a good one, with the same hub', async () => {
  const box = sandbox();
  expectOneSentence(
    await box.rz('list', { env: { RZ_ZELLIJ: '/nowhere/zellij' } }),
    1,
    /Zellij was not found.*install it/,
  );
  const old = box.write('old-zellij', '#!/bin/sh\necho zellij 0.40.1\n', { mode: 0o755 });
  expectOneSentence(await box.rz('list', { env: { RZ_ZELLIJ: old } }), 1, /0\.40\.1.*too old: update it to 0\.44\.3/);
  expect(await box.json('list')).toEqual([]);
});

test("a slow search for Zellij that fails does not undo the editor's choice of one", async () => {
  const box = sandbox();
  const chosen = path.join(box.folder, 'zellij');
  renameSync(path.join(box.bin, 'zellij'), chosen);
  await box.ok('hub', 'start');
  const editor = await connectToHub(box, { kind: 'editor' });
  const SHELL = box.write('slow-shell', `#!/bin/sh\ntouch ${box.folder}/asked\nsleep 1\n`, { mode: 0o755 });
  const other = connectToHub(box, { env: { SHELL } });
  await expect.poll(() => box.read('asked'), { interval: 20 }).toBe('');
  await Promise.all([editor('hub.refresh', { zellij_path: chosen }), other]);
  expect(await editor('hub.watch', {})).toMatchObject({ zellij: { state: 'ready', path: chosen } });
});
