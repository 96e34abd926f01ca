import { createConnection } from 'node:net';
import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { hubWithSession } from '../support/hub/test-hub';
import { connectToHub } from '../support/hub-connection';

test('malformed frames, requests and envelopes get an error, and the hub carries on', async () => {
  const hub = await hubWithSession();
  const scribe = await hub.spawnRecorder('scribe');
  const running = await hub.start();
  const run = { seed: 7, numRuns: 150 };

  const framed = (body) => `Content-Length: ${Buffer.byteLength(body)}\r\n\r\n${body}`;
  const junk = fc.string({ unit: 'binary', minLength: 1 });
  const frames = fc.oneof(
    junk.map((text) => `${text}\r\n\r\n`),
    junk.map((text) => `Content-Length: ?${text}\r\n\r\n`),
    fc.oneof(junk, fc.json()).map(framed),
  );
  const answerTo = async (bytes) => {
    const socket = createConnection(hub.paths.socket).on('error', () => {});
    socket.write(bytes);
    let answer = '';
    socket.setEncoding('utf8').on('data', (chunk) => (answer += chunk));
    await new Promise((resolve) => socket.on('close', resolve).setTimeout(10_000, resolve));
    socket.destroy();
    return answer;
  };
  await fc.assert(
    fc.asyncProperty(
      frames,
      async (bytes) => void expect(await answerTo(bytes)).toMatch(/"error".*no JSON-RPC request/),
    ),
    run,
  );
  expect(await answerTo(`Content-Length: 999999999\r\n\r\n${' '.repeat(17 * 1024 * 1024)}`)).toMatch(/limit of 16 MB/);

  const call = await connectToHub(hub);
  const notText = fc.jsonValue().filter((value) => typeof value !== 'string');
  const faults = fc.oneof(
    fc.tuple(fc.constantFrom('id', 'target', 'text', 'ref', 'from', 'kind'), notText),
    fc.tuple(
      fc.constantFrom('id', 'kind'),
      junk.map((text) => `?${text}`),
    ),
  );
  await fc.assert(
    fc.asyncProperty(faults, async ([field, value]) => {
      const sending = call('message.send', { target: 'scribe', text: 'hi', [field]: value });
      await expect(sending).rejects.toMatchObject({ data: { code: 'usage' }, message: expect.stringContaining(field) });
    }),
    run,
  );
  await expect(call('toString', {})).rejects.toThrow(/no operation/);

  await call('message.send', { target: 'scribe', text: 'still here' });
  await expect.poll(scribe.texts).toEqual(['still here']);
  expect(await hub.start()).toBe(running);
  expect(hub.logged.join('\n')).not.toContain('[error]');
});
