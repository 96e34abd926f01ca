import { execFileSync } from 'node:child_process';
import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseEnvelope } from '../../../src/protocol/envelope';
import { neutraliseControls, shellQuote } from '../../../src/common/text';
import { isNewer } from '../../../src/protocol/version';
import { chat, logLine, toShellSafeWire, toWire } from '../../../src/protocol/wire';

const awkward = fc.constantFrom(
  '\\',
  '"',
  "'",
  '$',
  '(',
  '`',
  '!',
  ' @',
  '\x1b[201~',
  '\r',
  '\n',
  '\u009b',
  '\u2028',
  '\ud800',
  '\u{e0041}',
  '\u0301',
  'a',
);
const anyText = fc.oneof(fc.string({ unit: 'binary' }), fc.string({ unit: awkward }));
const seeded = { seed: 1, numRuns: 500 };
const envelopeWith = (text) => ({ id: 'a1', from: 'coder', kind: chat(text), ts: 1 });

test("the original rz's wire format is read and written unchanged", () => {
  const line =
    '@@RZ:{"id":"7f3a0001","from":"terminal_2","kind":{"kind":"chat","body":{"text":"tests pass"}},"ts":1797830000000}';
  const { envelope } = parseEnvelope(line.slice(5));
  expect(toWire(envelope)).toBe(line);
  expect(logLine(envelope)).toBe('[05:13:20] terminal_2> tests pass');
});

test.each([
  [toWire, /[\p{Cc}\p{Cf}\u2028]|\s@/u],
  [toShellSafeWire, /[\p{Cc}\p{Cf}\u2028`]|\$[({[]|![^ "]|\s@/u],
])('any text survives the wire, which holds nothing that is acted on (%#)', async (write, forbidden) => {
  await fc.assert(
    fc.property(anyText, (text) => {
      const line = write(envelopeWith(text));
      expect(line).not.toMatch(forbidden);
      expect(line.normalize()).toBe(line);
      expect(parseEnvelope(line.slice(5)).envelope).toEqual(envelopeWith(text));
    }),
    seeded,
  );
});

test.each([
  ['{', /not valid JSON/],
  ['{"id":"1","from":"a","kind":{"kind":"shout"},"ts":1}', /^kind\.kind/],
  ['{"id":"1","kind":{"kind":"ping"},"ts":1}', /^from/],
])('%s is no envelope', (json, problem) => {
  expect(parseEnvelope(json).problem).toMatch(problem);
});

test('an envelope that is cut off, or has a field of the wrong type, is a problem and never a crash', async () => {
  const good = { id: '1', from: 'a', kind: { kind: 'chat', body: { text: 'hi' } }, ts: 1 };
  const wrong = fc.jsonValue().filter((value) => typeof value !== 'string' && typeof value !== 'number');
  const broken = fc.oneof(
    fc.nat(JSON.stringify(good).length - 1).map((length) => JSON.stringify(good).slice(0, length)),
    fc
      .tuple(fc.constantFrom(...Object.keys(good)), wrong)
      .map(([key, value]) => JSON.stringify({ ...good, [key]: value })),
    anyText,
  );
  await fc.assert(
    fc.property(broken, (json) => void expect(parseEnvelope(json)).toEqual({ problem: expect.stringMatching(/\w/) })),
    seeded,
  );
});

test('neutralised text holds no control character but tab and newline', async () => {
  await fc.assert(
    fc.property(anyText, (text) => void expect(neutraliseControls(text)).not.toMatch(/(?![\t\n])\p{Cc}/u)),
    seeded,
  );
});

test('a quoted word comes out of a real shell as it went in', async () => {
  const words = (await fc.sample(anyText, seeded)).map((word) => word.toWellFormed().replaceAll('\0', ''));
  const output = execFileSync('/bin/sh', ['-c', `printf '%s\\0' ${words.map(shellQuote).join(' ')}`], {
    encoding: 'utf8',
  });
  expect(output.split('\0').slice(0, -1)).toEqual(words);
});

test('builds are ordered by version, then by time', () => {
  expect(isNewer({ version: '0.10.0', built_at: 1 }, { version: '0.9.0', built_at: 2 })).toBe(true);
  expect(isNewer({ version: '0.9.0', built_at: 2 }, { version: '0.9.0', built_at: 1 })).toBe(true);
  expect(isNewer({ version: '0.9.0', built_at: 1 }, { version: '0.9.0', built_at: 1 })).toBe(false);
});
