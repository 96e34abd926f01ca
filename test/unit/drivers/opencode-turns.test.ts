// The orders of events are those that OpenCode 1.19.5 gave.
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { Turns } from '../../../src/hub/drivers/opencode/plugin/turns';
import { readReport } from '../../../src/hub/drivers/opencode/reports';
import { eventsSince } from '../../../src/hub/drivers/opencode/stored-turn';

beforeEach(() => void vi.useFakeTimers({ now: 0 }));
afterEach(() => void vi.useRealTimers());

const prompt = (id) => (turns) => turns.takePrompt({ id, text: id });
const status = (type, more?) => (turns) => turns.takeStatus({ type, ...more });
const busy = status('busy');
const idle = status('idle');
const step = (id, parentID, more?) => (turns) =>
  turns.takeMessage({ id, parentID, role: 'assistant', time: {}, ...more });
const finish = (id, reason) => step(id, undefined, { finish: reason, time: { completed: 1 } });
const say = (messageID, text) => (turns) => turns.takePart({ id: text, messageID, type: 'text', text });
const answer = (id, parentID, text, more?) => [busy, step(id, parentID, more), say(id, text), finish(id, 'stop')];
const error = (name, data?) => (turns) => turns.takeError({ name, data });
const wait = (milliseconds) => () => vi.advanceTimersByTime(milliseconds);
const asked = [prompt('A'), busy, step('1', 'A')];
const refused = [(turns) => turns.takeDialog(), finish('1', 'tool-calls'), idle];
const subagent = { status: 'running', metadata: { background: true, sessionId: 'ses_child' } };
const delegated = [
  ...asked,
  (turns) => turns.takePart({ messageID: '1', type: 'tool', state: subagent }),
  finish('1', 'tool-calls'),
  ...answer('2', 'A', 'Started'),
  idle,
];
const answered = (text) => ({ kind: 'answer', text });

const gist = (events) =>
  events.flatMap(({ type, text, outcome, problem }) => (type === 'prompt' ? text : (outcome ?? problem ?? [])));

function toldOf(actions) {
  const told = [];
  const turns = new Turns(
    (report) => told.push(...gist(readReport({ ...report, rz_at: Date.now() }))),
    (text) => told.push(`sent: ${text}`),
  );
  for (const act of actions) act(turns);
  return told;
}

test.each([
  ['an answer', [prompt('A'), ...answer('1', 'A', 'Done'), idle, idle], ['A', answered('Done')]],
  [
    'a prompt typed ahead gets a turn of its own',
    [...asked, prompt('B'), say('1', 'First'), finish('1', 'stop'), ...answer('2', 'B', 'Second'), idle],
    ['A', answered('First'), 'B', answered('Second')],
  ],
  [
    'a prompt that the model gets with a tool result joins the turn',
    [...asked, prompt('B'), finish('1', 'tool-calls'), ...answer('2', 'B', 'Both'), idle],
    ['A', 'B', answered('Both')],
  ],
  [
    'an interrupt drops a prompt that waits',
    [...asked, prompt('B'), error('MessageAbortedError'), idle],
    ['A', { kind: 'interrupted' }, 'B', { kind: 'interrupted' }],
  ],
  ['a denial', [...asked, ...refused], ['A', { kind: 'denied' }]],
  [
    'feedback goes on in the same turn',
    [...asked, (turns) => turns.followUpWith('B'), ...refused, prompt('B'), ...answer('2', 'B', 'Changed'), idle],
    ['A', 'sent: B', answered('Changed')],
  ],
  [
    'a summary is no answer, and the error that led to it no failure',
    [
      ...asked,
      error('ContextOverflowError'),
      ...answer('2', 'x', 'Summary', { summary: true }),
      ...answer('3', 'y', 'Done'),
      idle,
    ],
    ['A', answered('Done')],
  ],
  [
    'a refused key, whose second idle comes after the next prompt',
    [...asked, error('APIError', { message: 'No', statusCode: 401 }), idle, prompt('B'), idle],
    ['A', { kind: 'failed', error: 'No (HTTP 401)', problem: { kind: 'login' } }, 'B'],
  ],
  [
    'a limit, after the last try',
    [...asked, error('APIError', { message: 'No', statusCode: 429, responseHeaders: { 'retry-after': '9' } }), idle],
    ['A', { kind: 'failed', error: 'No (HTTP 429)', problem: { kind: 'limit', until: 9000 } }],
  ],
  ['a short pause between tries', [...asked, status('retry', { message: 'Busy', next: 2000 })], ['A']],
  [
    'a long wait is a limit, and an interrupt in it leaves no error',
    [...asked, status('retry', { message: 'Slow down', next: 3_000_000 }), finish('1', undefined), idle],
    ['A', { kind: 'limit', text: 'Slow down', until: 3_000_000 }, { kind: 'interrupted' }],
  ],
  ['a subagent in the background keeps the turn open', [...delegated, wait(600_000)], ['A']],
  [
    "the answer to a subagent's result is the reply",
    [
      ...delegated,
      (turns) => turns.takeSubagentEnd('ses_child'),
      (turns) => turns.takeNotice('<task id="ses_child" state="completed">'),
      ...answer('3', 'x', 'Found'),
      idle,
      wait(60_000),
    ],
    ['A', answered('Found')],
  ],
  [
    'a subagent that gives no result was cancelled',
    [...delegated, (turns) => turns.takeSubagentEnd('ses_child'), wait(5000)],
    ['A', { kind: 'interrupted' }],
  ],
  [
    'a prompt on which no run starts',
    [prompt('A'), wait(30_000)],
    ['A', { kind: 'failed', error: 'OpenCode did not start on the prompt.' }],
  ],
])('by the plugin: %s', (_, actions, expected) => {
  expect(toldOf(actions)).toEqual(expected);
});

test.each([null, {}, { type: 'next-week' }, { type: 'ended' }])('the report %j is skipped', (payload) => {
  expect(readReport(payload)).toEqual([]);
});

const user = (id, created, part = {}) => ({
  id,
  role: 'user',
  time: { created },
  parts: [{ type: 'text', text: id, ...part }],
});
const reply = (parentID, completed, reason, part, more?) => ({
  role: 'assistant',
  parentID,
  time: { created: completed - 1, completed },
  finish: reason,
  parts: [part],
  ...more,
});
const text = (words) => ({ type: 'text', text: words });
const tool = (state) => ({ type: 'tool', tool: 'bash', state });
const DENIAL = 'The user rejected permission to use this specific tool call.';

test.each([
  ['an answer', [reply('A', 20, 'stop', text('Done')), user('B', 30)], [answered('Done')]],
  ['a step that is not over', [reply('A', undefined, undefined, text('Thinking'))], []],
  ['a denial', [reply('A', 20, 'tool-calls', tool({ error: DENIAL }))], [{ kind: 'denied' }]],
  ['a denial with a reason', [reply('A', 9999, 'tool-calls', tool({ error: DENIAL.replace('.', ' with: no') }))], []],
  ['a run that stopped between steps', [reply('A', 20, 'tool-calls', tool({}))], [{ kind: 'interrupted' }]],
  [
    'an interrupt',
    [reply('A', 9999, undefined, text('Thinking'), { error: { name: 'MessageAbortedError' } })],
    [{ kind: 'interrupted' }],
  ],
  [
    'a prompt typed ahead',
    [reply('A', 30, 'stop', text('First')), user('B', 20), reply('B', 40, 'stop', text('Second'))],
    [answered('First'), 'B', answered('Second')],
  ],
  [
    'a subagent in the background',
    [
      reply('A', 20, 'tool-calls', tool(subagent)),
      reply('A', 30, 'stop', text('Started')),
      user('ses_child', 40, { synthetic: true }),
      reply('ses_child', 50, 'stop', text('Found')),
    ],
    [answered('Found')],
  ],
])('from the database: %s', (_, messages, expected) => {
  const { events, isOver } = eventsSince([user('A', 10), ...messages], 10_000);
  expect(gist(events)).toEqual(['A', ...expected]);
  expect(isOver).toBe(expected.length > 0);
});
