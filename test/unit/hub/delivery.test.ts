import * as fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { claude } from '../../../src/hub/drivers/claude/claude';
import { boxHolds } from '../../../src/hub/delivery/box-text';
import { chooseRoute } from '../../../src/hub/delivery/choose-route';
import { decide } from '../../../src/hub/delivery/gate';
import { keystrokesFor, matchOf } from '../../../src/hub/delivery/keystrokes';
import { countExchanges } from '../../../src/hub/delivery/loop-guard';
import { chat } from '../../../src/protocol/wire';

test('an agent CLI is typed into only when it is idle, with an empty box that has the focus', async () => {
  const input = fc.record({ shows: fc.constant('input'), draft: fc.constantFrom('', 'x'), hasFocus: fc.boolean() });
  const situation = fc.record({
    message: fc.record({
      recipient_name: fc.constant('a'),
      form: fc.constantFrom('envelope', 'plain', 'raw'),
      ref: fc.constantFrom(null, 'r'),
    }),
    sender: fc.constantFrom('person', 'program', 'agent-cli'),
    toAgent: fc.boolean(),
    isWaiting: fc.boolean(),
    seen: fc.record({
      pane: fc.constant({ box: { rows: 50 } }),
      occupant: fc.constant({ holds: 'cli' }),
      status: fc.constantFrom('starting', 'idle', 'working', 'needs-input', 'unknown'),
      reading: fc.oneof(input, fc.constantFrom({ shows: 'dialog' }, { shows: 'unknown' })),
    }),
  });
  await fc.assert(
    fc.property(situation, (given) => {
      const { status, reading } = given.seen;
      const isReady = status === 'idle' && reading.draft === '' && reading.hasFocus;
      const isTyped = decide(given).action === 'type' && chooseRoute({ name: 'a', seen: given.seen }).route === 'keys';
      expect(isTyped).toBe(Boolean(isReady));
    }),
    { seed: 1, numRuns: 2000 },
  );
});

test.each([
  ['the same text, wrapped', 'hello wor\n  ld', 'hello world ', true],
  ['a collapsed paste', '[Pasted text #1 +4 lines]', 'anything', true],
  ['a collapsed paste in words that we have not seen', '[Clipboard 1, 2 rows]', 'anything', true],
  ['the end of a tall text', 'c\nd\ne', 'a\nb\nc\nd\ne', true],
  ['text that the person added', 'hello world!', 'hello world', false],
  ['text before a collapsed paste', 'x[Pasted text #1]', 'anything', false],
  ['two pastes', '[Pasted text #1][Pasted text #2]', 'anything', false],
  ['a paste still arriving', 'hello', 'hello world', false],
  ['nothing', '', '👍', false],
])('does the box hold our text alone? %s', (_, draft, text, answer) => {
  expect(boxHolds(draft, text, claude.screen)).toBe(answer);
});

describe('what is pasted into Claude Code', () => {
  const paste = (text, sender, form) => {
    const message = {
      id: 'm1',
      ts: 1,
      ref: null,
      sender,
      sender_name: 'x',
      recipient: 'agent:a',
      form,
      kind: chat(text),
    };
    return keystrokesFor(message, claude.typing, { longMessages: '/long' });
  };

  test.each([
    ['look at @notes.txt', 'person', 'plain', 'look at @notes.txt '],
    ['/compact keep the plan', 'person', 'plain', '/compact keep the plan'],
    ['/tmp is full', 'person', 'plain', '\\/tmp is full '],
    ['!ls', 'person', 'plain', '\\!ls '],
    ['\u2060!ls', 'person', 'plain', '<U+2060>!ls '],
    ['👨‍👩‍👧 a\u200db', 'person', 'plain', '👨‍👩‍👧 a<U+200D>b '],
    ['/my-skill', 'person', 'raw', '/my-skill'],
    ['/compact', 'agent:b', 'raw', '\\/compact '],
    ['me@host and @notes.txt', 'agent:b', 'raw', 'me@host and \\@notes.txt '],
  ])('%j from %s, as %s', (text, sender, form, pasted) => {
    expect(paste(text, sender, form).text).toBe(pasted);
  });

  test('a long text goes into a file', () => {
    const { text, file } = paste('x'.repeat(70_000), 'person', 'plain');
    expect(file).toEqual({ path: '/long/a/m1.md', text: 'x'.repeat(70_000) });
    expect(text).toContain(file.path);
  });
});

test.each([
  ['a    b', 'a\tb ', 'same'],
  ['something else', 'a\tb ', undefined],
  ['look at this', 'ok ', undefined],
  ['well, ok then', 'ok ', 'within'],
  ['please read the whole of the fileand more', 'please read the whole of the file ', 'within'],
  ['look at this', '👍 ', undefined],
])('the prompt %j holds the typed %j: %s', (prompt, typed, match) => {
  expect(matchOf(prompt, typed)).toBe(match);
});

const prompter = { submit() {} };
const refusing = { ...prompter, refusal: 'was stopped by the person' };
const inPane = (rows, shows = 'input') => ({
  status: 'idle',
  pane: { box: { rows } },
  reading: { shows, hasFocus: true },
});
test.each([
  ['a large pane', { prompter }, 'keys'],
  ['a small pane', { prompter, seen: inPane(8) }, 'channel'],
  ['a small pane and no channel', { seen: inPane(8) }, 'keys'],
  ['an unread screen', { prompter, seen: inPane(50, 'unknown') }, 'channel'],
  ['an unread screen and no channel', { seen: inPane(50, 'unknown') }, 'none'],
  ["the person's own keys", { prompter, ownKeys: {} }, 'channel'],
  ['no key that submits', { ownKeys: { obstacle: 'no key submits' } }, 'none'],
  ['a person who reads another pane', { prompter, wouldDisturb: true }, 'channel'],
  ['a command that the channel cannot run', { prompter, seen: inPane(8), isCommand: true }, 'keys'],
  ['a channel that refuses on purpose', { prompter: refusing, seen: inPane(8) }, 'none'],
  ["the same, for the person's words", { prompter: refusing, seen: inPane(8), isFromPerson: true }, 'keys'],
])('the route with %s', (_, facts, route) => {
  expect(chooseRoute({ name: 'a', seen: inPane(50), ...facts }).route).toBe(route);
});

test.each([
  ['aaaaaa', 0],
  ['ab', 1],
  ['aabbaab', 2],
])('the senders %s make %i exchanges', (senders, exchanges) => {
  expect(countExchanges([...senders])).toBe(exchanges);
});
