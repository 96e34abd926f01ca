// The records come from Gemini CLI itself, which had a hook of the person's that rejects the answer "rejectme".
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { Chat } from '../../../src/hub/drivers/gemini/chat';
import { ownChatAmong } from '../../../src/hub/drivers/gemini/find-chat';
import { hookPayload, Hooks } from '../../../src/hub/drivers/gemini/hooks';

const recordsIn = (name) =>
  readFileSync(new URL(`records/gemini-${name}.jsonl`, import.meta.url), 'utf8')
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));

const inShort = ({ type, text, activity, outcome }) =>
  [type, text, activity, outcome?.kind, outcome?.text, outcome?.problem?.kind].filter(Boolean).join(' ');

/** Each turn's events, by its prompt. */
function turnsIn(events) {
  const turns = [];
  for (const event of events.filter(({ type }) => type !== 'facts' && type !== 'tool-done'))
    if (event.type === 'prompt') turns.push([event.text]);
    else turns.at(-1).push(inShort(event));
  return turns;
}

function chatWith(records) {
  const chat = new Chat();
  chat.take(records);
  return chat;
}

function hookTurns(surroundings) {
  const hooks = new Hooks();
  const payloads = recordsIn('turns-hooks').map((payload) => hookPayload.parse(payload));
  return turnsIn(payloads.flatMap((payload, index) => hooks.read(payload, `${index}`, surroundings)));
}

const SHELL = 'tool run_shell_command: touch made; sleep 4; echo done';

test('the chat file tells each turn, and the one cause of a turn with no reply', () => {
  expect(turnsIn(new Chat().take(recordsIn('turns-chat'))).slice(0, 6)).toEqual([
    ['hello', 'outcome answer Noted.'],
    ['say rejectme', 'outcome answer rejectme', 'outcome failed', 'continued', 'outcome answer Noted.'],
    ['call sh', SHELL, expect.stringMatching(/^outcome answer Noted/)],
    ['status 400', 'turn-ended failed'],
    ['status 401', 'turn-ended failed login'],
    ['hold', 'turn-ended interrupted'],
  ]);
  expect(turnsIn(new Chat().take(recordsIn('endings-chat'))).slice(0, 3)).toEqual([
    ['call sh', SHELL, 'turn-ended denied'],
    ['call sh', SHELL, 'turn-ended interrupted'],
    ['hold', 'turn-ended interrupted'],
  ]);
});

test('records of unknown kinds, and messages that are copied after a compression, tell nothing', () => {
  const timestamp = '2026-01-01T00:00:00.000Z';
  const records = [
    { id: 'a', timestamp, type: 'hologram', content: 'new' },
    { id: 'b', timestamp, type: 'user', content: [{ text: 'an old prompt' }] },
    { id: 'c', timestamp, type: 'gemini', content: [{ text: 'an old answer' }] },
  ];
  expect(new Chat().take(records)).toEqual([]);
});

test("a hook's garbled reply and unnamed failure give way to the chat file's", () => {
  const turns = hookTurns({ chat: chatWith(recordsIn('turns-chat')), mayRejectAnswers: () => false });
  expect(turns).toContainEqual(['hello', 'turn-ended answer Noted.']);
  expect(turns).toContainEqual(['status 401', 'turn-ended failed login']);
});

test("the person's objection is no prompt, with the chat file or without it", () => {
  const mayRejectAnswers = () => true;
  expect(hookTurns({ chat: chatWith(recordsIn('turns-chat')), mayRejectAnswers })[1]).toEqual([
    'say rejectme',
    'outcome answer rejectme',
    'continued',
    'outcome answer Noted.',
  ]);
  const prompts = hookTurns({ chat: undefined, mayRejectAnswers }).map(([prompt]) => prompt);
  expect(prompts.slice(0, 4)).toEqual(['hello', 'say rejectme', 'call sh', 'status 400']);
});

const iso = (at) => new Date(at).toISOString();
const chatOf = (id, startedAt, text?) =>
  chatWith([
    { sessionId: id, startTime: iso(startedAt) },
    ...(text ? [{ type: 'user', timestamp: iso(startedAt + 500), content: [{ text }] }] : []),
  ]);
const rival = { hadRivalAt: () => true };
const PROMPT = 'mend the failing tests';

test.each([
  ['the first that was made after it started', [chatOf('b', 3000), chatOf('a', 2000), chatOf('old', 10)], {}, 'a'],
  ['none that a rival may have made', [chatOf('a', 2000)], rival, undefined],
  [
    'the one with our message',
    [chatOf('a', 2000, 'x'), chatOf('b', 2001, 'm1')],
    { ...rival, typedMessageId: 'm1' },
    'b',
  ],
  ['the one whose prompt it shows', [chatOf('a', 2000, PROMPT)], { ...rival, screen: ` > ${PROMPT}` }, 'a'],
  ['none by a short prompt', [chatOf('a', 2000, 'go on')], { ...rival, screen: ' > go on' }, undefined],
  ['a new one after /clear', [chatOf('b', 9000)], { current: chatOf('a', 2000) }, 'b'],
  ['none that is made while it works', [chatOf('b', 9000)], { current: chatOf('a', 2000, PROMPT) }, undefined],
])('with no hooks, its chat file is %s', (_, chats, signs, id) => {
  const usual = { screen: '', hadRivalAt: () => false, processStartedAt: 1000, now: 10_000 };
  expect(ownChatAmong(chats, { ...usual, ...signs })?.id).toBe(id);
});
