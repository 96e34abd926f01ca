// Recordings of the real Claude Code go through the driver and the reducer, with each source alone and all together.
import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { stateAtLaunch } from '../../../src/hub/base/store/agent-state';
import { readHook, withinTurn } from '../../../src/hub/drivers/claude/hooks';
import { TranscriptReader } from '../../../src/hub/drivers/claude/transcript';
import { stamped } from '../../../src/hub/drivers/shared/events';
import { reduce } from '../../../src/hub/state/reduce';

const recording = (name) =>
  readFileSync(`${import.meta.dirname}/recordings/claude-${name}.jsonl`, 'utf8')
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));

/** Gives the person's prompts and the outcome of each turn. The status file tells what the mod's "state" does. */
function replay(name, sources, late = []) {
  const reader = new TranscriptReader(() => sources.includes('hook'));
  const inOrder = recording(name).sort((a, b) => late.includes(a.from) - late.includes(b.from));
  const events = inOrder.flatMap(({ at, from, data }) => {
    if (data.mod_event === 'state' && !sources.includes('mod')) return stamped(readHook(data, ''), 'status-file', at);
    if (!sources.includes(from)) return [];
    return from === 'transcript' ? reader.read(data) : stamped(readHook(data, `${at}`), 'hook', at);
  });
  const rests = [1000, 5000].map((later) => ({
    type: 'at-rest',
    source: 'hub',
    at: Math.max(...events.map(({ at }) => at)) + later,
  }));
  let state = stateAtLaunch(0);
  const effects = [...events, ...rests].flatMap((event) => {
    const next = reduce(state, {
      ...(event.source === 'hook' ? withinTurn(state.turn, event) : event),
      typed_id: 'new',
    });
    state = next.state;
    return next.effects;
  });
  expect(state).toMatchObject({ turn: { phase: 'idle' } });
  expect(state.dialogs).toBeUndefined();
  return {
    prompts: effects.filter(({ type, typed_id }) => type === 'prompt' && typed_id).map(({ text }) => text),
    outcomes: effects.filter(({ type }) => type === 'turn-ended').map(({ outcome }) => outcome),
  };
}

const answer = (text) => ({ kind: 'answer', text });
const keyRefused = { kind: 'failed', error: expect.stringContaining('401'), problem: { kind: 'login' } };

describe.each([
  [['hook', 'mod', 'transcript'], []],
  [
    ['hook', 'mod', 'transcript'],
    ['mod', 'transcript'],
  ],
  [['hook', 'mod', 'transcript'], ['mod']],
  [['hook', 'mod'], []],
  [['hook', 'transcript'], []],
  [['hook'], []],
  [['transcript'], []],
])('with %j, of which %j come late', (sources, late) => {
  test.each([
    ['own-stop-hook', ['[[say:rejected]]'], [answer('accepted')]],
    ['typed-ahead', ['[[wait:a]] [[say:first]]', '[[say:second]]'], [answer('first'), answer('second')]],
    ['background-subagent', ['[[call:sub]]'], [answer('Noted.')]],
    ['denied', ['[[run:touch y]]'], [{ kind: 'denied' }]],
    ['interrupted', ['[[hold:no]]'], [{ kind: 'interrupted' }]],
    ['key-refused', ['[[status:401]] [[noretry]]'], [keyRefused]],
  ])('%s', (name, prompts, outcomes) => {
    expect(replay(name, sources, late)).toMatchObject({ prompts, outcomes });
  });
});

const hook = (hook_event_name, fields) => readHook({ hook_event_name, ...fields }, 'ticket').at(-1);

test('an id that changes in mid-turn does not end the turn', () => {
  const tool = hook('PreToolUse', { prompt_id: 'other', tool_name: 'Bash' });
  const open = { phase: 'working', at: 1, id: 'first' };
  expect(withinTurn(open, tool).turn).toBeUndefined();
  expect(withinTurn({ ...open, outcome: answer('Done.') }, tool).turn).toBe('other');
});

test('a command that is left running does not hold back the answer', () => {
  const background_tasks = [{ id: 'b1', type: 'shell', status: 'running' }];
  expect(hook('Stop', { last_assistant_message: 'It runs.', background_tasks })).toMatchObject({
    outcome: answer('It runs.'),
  });
});

test('a usage limit lasts until the last window that is used up resets', () => {
  const rate_limits = [
    { kind: 'five_hour', percentUsed: 100, resetsAt: '2027-01-01T05:00:00Z' },
    { kind: 'seven_day', percentUsed: 40, resetsAt: '2027-01-06T00:00:00Z' },
  ];
  expect(hook('StopFailure', { error: 'rate_limit', rate_limits }).outcome.problem).toEqual({
    kind: 'limit',
    until: Date.parse('2027-01-01T05:00:00Z'),
  });
});

test("an error that Claude names is no problem of the account's, whatever its words", () => {
  const failed = hook('StopFailure', { error: 'invalid_request', last_assistant_message: 'No field "quota".' });
  expect(failed.outcome).toEqual({ kind: 'failed', error: 'No field "quota".' });
});

test('a paste is told without its tags', () => {
  const prompt = '\n\n<pasted_content id="60cc">\none\ntwo\n</pasted_content id="60cc">\n';
  expect(hook('UserPromptSubmit', { prompt })).toMatchObject({ type: 'prompt', text: 'one\ntwo' });
});

test('of a subagent, only its dialogs count', () => {
  const call = { agent_id: 'a1', model: 'small', tool_name: 'Bash', tool_input: { command: 'ls' } };
  expect(hook('PreToolUse', call)).toBeUndefined();
  expect(readHook({ hook_event_name: 'PermissionRequest', ...call }, 't').map(({ type }) => type)).toEqual(['dialog']);
});

test.each([null, 'text', {}, { hook_event_name: 'Later' }, { mod_event: 'constructor' }, { type: 'user', message: 1 }])(
  'what is not known is skipped: %j',
  (unknown) => {
    expect(readHook(unknown, 't')).toEqual([]);
    expect(new TranscriptReader(() => false).read(unknown)).toEqual([]);
  },
);
