import { expect, test } from 'vitest';
import { sharedFreshRead } from '../../../src/hub/base/shared-read';

test('callers share a read, but never one that began before they asked', async () => {
  let reads = 0;
  const read = sharedFreshRead(async () => {
    const number = ++reads;
    await Promise.resolve();
    if (number === 1) throw new Error('the first fails');
    return number;
  });
  const results = await Promise.allSettled([read(), read(), read()]);
  expect(results.map(({ value }) => value)).toEqual([undefined, 2, 2]);
  expect(await read()).toBe(3);
});
