import { expect } from 'vitest';
import { connectToHub } from './hub-connection';

const senders = Array.from({ length: 8 }, (_, index) => `sender${index}`);

/** 8 senders write to the recorder "scribe" at the same time, each as often as `count` says. */
export async function expectEachInOrder(user, scribe, count) {
  const textsOf = (from) => Array.from({ length: count }, (_, number) => `${from} says ${number}`);
  await Promise.all(
    senders.map(async (from) => {
      const call = await connectToHub(user);
      for (const text of textsOf(from))
        expect(await call('message.send', { target: 'scribe', from, text })).toMatchObject({ state: 'delivered' });
    }),
  );

  await expect.poll(scribe.envelopes).toHaveLength(senders.length * count);
  expect(new Set(scribe.envelopes().map(({ id }) => id)).size).toBe(senders.length * count);
  for (const from of senders) expect(scribe.texts().filter((text) => text.startsWith(from))).toEqual(textsOf(from));
}
