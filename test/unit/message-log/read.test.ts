import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { readLog } from '../../../src/message-log/read';
import { toMarkdown } from '../../../src/message-log/markdown';
import { chat, toWire } from '../../../src/protocol/wire';

const envelope = (text, id = 'a1') => ({ id, from: 'coder', kind: chat(text), ts: 17 });
const wire = toWire(envelope('one two {three} "four"'));
const entriesOf = (text) => readLog(text).entries.map(({ entry }) => entry);

test.each([
  ['alone', wire],
  ['behind a prompt, with more after it', `$ echo ${wire} # sent`],
  ['among colour codes', `\x1b[1m❯\x1b[0m ${wire.replace('"from"', '\x1b[38;5;2m"from"\x1b[m')}\x1b[K`],
  ['wrapped at a space', `❯ ${wire.replace('one two', 'one   \r\n  two')}`],
  ['wrapped in a key, in a frame', `  ┃  ${wire.replace('"kind":"chat"', '"ki  ┃\n  ┃  nd":"chat"')}  ┃`],
  ['wrapped in an escape', `> ${wire.replace('\\"four', '\\\n  "four')}`],
  ['wrapped after its marker', `› ${wire.replace('RZ:', 'RZ:\n  ')}`],
  ['shown as Markdown', `› ${wire.replaceAll('\\"', '"')}`],
  [
    'beside a side panel',
    `┃ ${wire.replace('"ts":', '\n┃ "ts":')}\n╹${'▀'.repeat(99)}`.replace(/.*/, (row) => `${row.padEnd(100)}LSP`),
  ],
  ['after one that is cut off', `${wire.slice(0, 30)}\n${wire}`],
])('an envelope is found %s', (_, text) => {
  expect(entriesOf(text)).toEqual([envelope('one two {three} "four"')]);
});

test('ranges count colour codes, and one line may hold several envelopes', () => {
  const text = `\x1b[1m${wire}\x1b[0m and ${wire}`;
  const found = readLog(text).entries.map(({ range }) => text.slice(range.start.character, range.end.character));
  expect(found).toEqual([wire, wire]);
});

test('an envelope that is quoted, or only talked about, is none', () => {
  const quoting = `@@RZ:${JSON.stringify(envelope(wire))}`;
  expect(readLog(`Lines start with @@RZ:\nand go on.\n${quoting}`)).toMatchObject({
    entries: [{ entry: envelope(wire) }],
    malformed: [],
  });
});

test('a line of a million signs is read at once', () => {
  expect(entriesOf(`${'─'.repeat(500_000)} ${toWire(envelope('='.repeat(500_000)))}`)).toHaveLength(1);
});

test('wrapped at any width, a text comes back whole but for its spaces', async () => {
  const property = fc.property(fc.string({ unit: 'binary' }), fc.integer({ min: 8, max: 90 }), (text, width) => {
    const lines = toWire(envelope(text)).match(new RegExp(`.{1,${width}}`, 'gu'));
    const [entry] = entriesOf(lines.map((line, index) => `${index ? ' ' : '❯'} ${line}`).join('\n'));
    const bare = (words) => words.replace(/[ │┃▌█]/g, '');
    expect(bare(entry.kind.body.text)).toBe(bare(text));
  });
  await fc.assert(property, { seed: 7, numRuns: 500 });
});

test('in Markdown, a name is text, and an open code fence ends with its message', () => {
  const markdown = toMarkdown({ ...envelope('```\ncode'), from: '*a*', to: 'b', state: 'held', reason: '<why>' });
  expect(markdown).toMatch(/^\*\*\\\*a\\\* → b\*\* · .* · held · \\<why\\>\n\n> ```\n> code\n$/);
});
