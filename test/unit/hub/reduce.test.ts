import * as fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { stateAtLaunch } from '../../../src/hub/base/store/agent-state';
import { reduce } from '../../../src/hub/state/reduce';

const answer = (text) => ({ kind: 'answer', text });
const dialog = (key) => ({
  type: 'dialog',
  dialog: { key, kind: 'permission', parts: [{ text: key, choices: ['Yes'] }] },
});
const submitted = (message_id) => ({ type: 'submitted', message_id, source: 'hub' });
const prompt = (text, more) => ({ type: 'prompt', text, sent_id: text, ...more });
const typed = (text, more) => ({ type: 'prompt', text, typed_id: text, ...more });
const says = (text, more) => ({ type: 'outcome', outcome: answer(text), ...more });
const status = (word) => ({ type: 'status', status: word, source: 'status-file' });
const rest = { type: 'at-rest', source: 'hub' };
const fromFile = { source: 'transcript' };

function freeze(value) {
  if (typeof value === 'object' && value !== null) Object.values(Object.freeze(value)).forEach(freeze);
  return value;
}

/** Events with no time come two seconds apart, from hooks. */
function run(events) {
  let state = stateAtLaunch(0);
  const effects = events.flatMap((event, index) => {
    const next = reduce(freeze(state), { at: (index + 1) * 2000, source: 'hook', ...event });
    state = next.state;
    return next.effects;
  });
  const ends = effects.filter(({ type }) => type === 'turn-ended');
  return {
    state,
    effects,
    ends,
    told: ends.map(({ message_id, outcome }) => `${message_id}: ${outcome?.text ?? outcome?.kind}`),
  };
}

const begun = [submitted('m'), prompt('m', { turn: 't' }), status('working')];
const subagent = [...begun, { type: 'tool', activity: 'Agent', isSubagent: true }, says('started')];

test.each([
  ['an answer, and then rest', [...begun, says('done'), status('idle')], ['m: done']],
  ['an answer alone, which a hook may still reject', [...begun, says('done')], []],
  ['a rejected answer', [...begun, says('bad'), { type: 'continued' }, says('good'), status('idle')], ['m: good']],
  ['an answer before more work', [...begun, says('wait'), { type: 'tool', activity: 'ls' }, status('idle')], []],
  [
    'a subagent in the background',
    [
      ...begun,
      { type: 'tool', activity: 'Agent', isSubagent: true },
      says('started'),
      status('idle'),
      { type: 'continued', turn: 'u' },
      says('result', { turn: 'u' }),
      rest,
      rest,
    ],
    ['m: result'],
  ],
  [
    'a transcript that is slower than the status',
    [...begun, status('idle'), rest, says('done', { ...fromFile, at: 7000 })],
    ['m: done'],
  ],
  ['a prompt that joins the turn', [...begun, typed('more', { turn: 't' }), says('both'), status('idle')], ['m: both']],
  [
    'a prompt that was typed ahead',
    [...begun, says('one'), typed('next', { turn: 'u' }), says('two'), status('idle')],
    ['m: one', 'next: two'],
  ],
  [
    'the answer of a turn whose start was missed',
    [...begun, says('other', { turn: 'u' }), status('idle')],
    ['m: undefined', 'undefined: other'],
  ],
  ['Escape', [...begun, { type: 'turn-ended', outcome: { kind: 'interrupted' } }], ['m: interrupted']],
  [
    'Escape at a dialog',
    [...begun, dialog('k'), { type: 'turn-ended', outcome: { kind: 'interrupted' } }],
    ['m: denied'],
  ],
  [
    'Escape long after an approval',
    [...begun, dialog('k'), { type: 'dialog-closed' }, { type: 'turn-ended', outcome: { kind: 'interrupted' } }],
    ['m: interrupted'],
  ],
  ['a crash while a subagent works', [...subagent, { type: 'gone', how: 'exited', source: 'hub' }], ['m: gone']],
  [
    'an interrupt while a subagent works',
    [...subagent, { type: 'interrupt-sent', source: 'hub' }, status('idle'), rest, rest],
    ['m: interrupted'],
  ],
  [
    'a silent end, long after an approval',
    [...begun, dialog('k'), { type: 'dialog-closed' }, status('idle'), rest, rest],
    ['m: undefined'],
  ],
  [
    'a last record that a new hub reads again',
    [
      submitted('m'),
      prompt('m', { ...fromFile, at: 3000 }),
      rest,
      rest,
      typed('m', { ...fromFile, at: 3000 }),
      rest,
      rest,
    ],
    ['m: undefined'],
  ],
  ['a crash', [...begun, { type: 'gone', how: 'exited', source: 'hub' }], ['m: gone']],
])('%s', (_, events, told) => {
  expect(run(events).told).toEqual(told);
});

test('a refused key is a problem until the person has typed a prompt', () => {
  const failed = [
    ...begun,
    { type: 'turn-ended', outcome: { kind: 'failed', error: '401', problem: { kind: 'login' } } },
  ];
  expect(run(failed).state.problem).toEqual({ kind: 'login', text: '401' });
  expect(run([...failed, typed('again')]).state.problem).toBeUndefined();
});

test('a dialog that was closed is not opened again by a slower source', () => {
  expect(run([...begun, { type: 'dialog-closed', key: 'k' }, dialog('k'), dialog('next')]).state.dialogs).toMatchObject(
    [{ key: 'next' }],
  );
});

describe('with late, repeated and missing events', () => {
  const TURN_MS = 100_000;
  const fate = fc.record({
    delays: fc.oneof(fc.constant([0]), fc.array(fc.oneof(fc.nat(300), fc.nat(3 * TURN_MS)), { maxLength: 3 })),
  });
  const turn = fc.record({
    isOurs: fc.boolean(),
    hasTool: fc.boolean(),
    isRejected: fc.boolean(),
    fates: fc.array(fate, { minLength: 20, maxLength: 20 }),
  });

  /** What three sources tell of one turn, each event with the time at which it happened. */
  function truthOf({ isOurs, hasTool, isRejected }, index, hasIds) {
    const id = hasIds ? `t${index}` : undefined;
    const both = (event) => [
      { ...event, source: 'hook', turn: id },
      { ...event, ...fromFile, turn: id },
    ];
    return [
      ...both((isOurs ? prompt : typed)(`m${index}`)),
      status('working'),
      ...(hasTool
        ? [
            ...both({ type: 'tool', activity: `tool ${index}` }),
            dialog(`k${index}`),
            { type: 'dialog-closed', key: `k${index}` },
          ]
        : []),
      ...(isRejected ? [...both(says(`rejected ${index}`)), { type: 'continued', ...fromFile, turn: id }] : []),
      ...both(says(`answer ${index}`)),
      { type: 'turn-ended', outcome: answer(`answer ${index}`), turn: id },
      status('idle'),
    ].map((event, step) => ({ source: 'hook', ...event, at: (index + 1) * TURN_MS + 10 + step * 10 }));
  }

  /** The hub's own events are always on time. */
  function arrivals(turns, hasIds, delaysOf) {
    const all = turns.flatMap((given, index) => {
      const start = (index + 1) * TURN_MS;
      const own = [
        ...(given.isOurs ? [{ ...submitted(`m${index}`), at: start }] : []),
        ...[50_000, 52_000].map((ms) => ({ ...rest, at: start + ms })),
      ];
      const told = truthOf(given, index, hasIds).flatMap((event, step) =>
        delaysOf(given.fates[step].delays, event).map((delay) => ({ event, comes: event.at + delay })),
      );
      return [...own.map((event) => ({ event, comes: event.at })), ...told];
    });
    return all.sort((a, b) => a.comes - b.comes).map(({ event }) => event);
  }

  const check = (delaysOf, verify) =>
    fc.assert(
      fc.property(fc.array(turn, { minLength: 1, maxLength: 4 }), fc.boolean(), (turns, hasIds) =>
        verify(run(arrivals(turns, hasIds, delaysOf)), turns),
      ),
      { seed: 14, numRuns: 1500 },
    );

  test("each of our messages ends once, never with another turn's answer, and no prompt is logged twice", () => {
    check(
      (delays) => delays,
      ({ ends, effects }, turns) => {
        turns.forEach(({ isOurs }, index) => {
          const own = ends.filter(({ message_id }) => message_id === `m${index}`);
          if (isOurs) expect(own).toHaveLength(1);
          if (isOurs) expect(own[0].outcome?.text ?? `${index}`).toMatch(new RegExp(`${index}$`));
          expect(effects.filter(({ typed_id }) => typed_id === `m${index}`).length).toBeLessThan(2);
        });
      },
    );
  });

  test.each(['hook', 'transcript'])('one source in order is enough for the true reply, once: %s', (whole) => {
    check(
      (delays, { source }) => (source === whole ? [0, ...delays] : delays.map((delay) => delay + 200)),
      ({ told, state }, turns) => {
        expect(told).toEqual(turns.map((_, index) => `m${index}: answer ${index}`));
        expect(state.turn.phase).toBe('idle');
        expect(state.dialogs).toBeUndefined();
      },
    );
  });
});
