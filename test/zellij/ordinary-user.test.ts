// Root may do things that the product's users may not, so a test that passed as root would prove less.
import { readFileSync } from 'node:fs';
import { userInfo } from 'node:os';
import { expect, test } from 'vitest';
import { sandboxWithSession } from '../support/sandbox';

test('the tests, and the panes that they start, belong to a user who has an account and is not root', async () => {
  const { uid, username } = userInfo();
  expect(uid).not.toBe(0);
  const box = await sandboxWithSession();
  await box.ok('send', '--raw', '0', 'id');
  await box.untilScreen('0', `uid=${uid}(${username})`);
});

test.runIf(process.platform === 'linux')('the tests have no capabilities', () => {
  const held = readFileSync('/proc/self/status', 'utf8').match(/(?<=^Cap(Inh|Prm|Eff|Amb):\t)\w+/gm);
  expect(held.map((mask) => parseInt(mask, 16))).toEqual([0, 0, 0, 0]);
});
