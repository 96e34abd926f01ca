import * as fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { claude } from '../../../src/hub/drivers/claude/claude';
import { boxHolds, decide } from '../../../src/hub/delivery/gate';
import { isSameText, keystrokesFor } from '../../../src/hub/delivery/keystrokes';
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
      pane: fc.constant({}),
      occupant: fc.constant({ holds: 'cli' }),
      status: fc.constantFrom('starting', 'idle', 'working', 'needs-input', 'unknown'),
      reading: fc.oneof(input, fc.constantFrom({ shows: 'dialog' }, { shows: 'unknown' })),
    }),
  });
  await fc.assert(
    fc.property(situation, (given) => {
      const { status, reading } = given.seen;
      const isReady = status === 'idle' && reading.draft === '' && reading.hasFocus;
      expect(decide(given).action).toBe(isReady ? 'type' : 'hold');
    }),
    { seed: 1, numRuns: 2000 },
  );
});

test.each([
  ['the same text, wrapped', 'hello wor\n  ld', 'hello world ', true],
  ['a collapsed paste', '[Pasted text #1 +4 lines]', 'anything', true],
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

  test('a hook is matched to its message through tags and changed white space', () => {
    expect(isSameText('\n<pasted_content id="1">\na    b\n</pasted_content id="1">', 'a\tb ')).toBe(true);
    expect(isSameText('something else', 'a\tb ')).toBe(false);
  });
});

test.each([
  ['aaaaaa', 0],
  ['ab', 1],
  ['aabbaab', 2],
])('the senders %s make %i exchanges', (senders, exchanges) => {
  expect(countExchanges([...senders])).toBe(exchanges);
});
