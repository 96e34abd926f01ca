// The recordings are of the real Codex. Their turns are: an approval, a denial, Escape at an edit, a question and
// a plan, a usage limit, and a refused key. In the second conversation a Stop hook objects, and a subagent runs on.
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { readRequest } from '../../../src/hub/drivers/codex/dialogs';
import { readHook } from '../../../src/hub/drivers/codex/hooks';
import { HookDialogs } from '../../../src/hub/drivers/codex/hook-dialogs';
import { Rollout } from '../../../src/hub/drivers/codex/rollout';
import { screenRules } from '../../../src/hub/drivers/codex/screen-rules';
import { ServerThread } from '../../../src/hub/drivers/codex/server-thread';
import { toLines } from '../../../src/hub/drivers/screen/lines';
import { readDialog } from '../../../src/hub/drivers/screen/read-dialog';
import { readScreen } from '../../../src/hub/drivers/screen/read-screen';

const folder = path.join(import.meta.dirname, 'recordings/codex');
const day = path.join(folder, 'sessions/2026/12/24');
const [dialogsFile, subagentFile] = readdirSync(day).map((name) => path.join(day, name));

const linesOf = (file) => readFileSync(path.resolve(folder, file), 'utf8').trim().split('\n');
const recordsOf = (file) => linesOf(file).map((line) => JSON.parse(line));
const ofType = (events, wanted) => events.filter(({ type }) => type === wanted);
const outcomesOf = (events) => ofType(events, 'turn-ended').map(({ outcome }) => outcome);

function serverEvents(name) {
  const [started, ...messages] = recordsOf(`${name}.server.jsonl`);
  const thread = new ServerThread(started.params.thread);
  return messages.flatMap((message) => thread.read({ ...message, at: message.emittedAtMs }));
}

describe.each([
  ['the app server', serverEvents('dialogs'), serverEvents('subagent')],
  ['the rollout', new Rollout(dialogsFile).readNew(), new Rollout(subagentFile).readNew()],
])('%s', (_, events, withSubagent) => {
  test('tells of each prompt, and how its turn ended', () => {
    expect(ofType(events, 'prompt').map(({ text }) => text)).toEqual(['AAA', 'BBB', 'CCC', 'DDD', 'EEE', 'FFF']);
    expect(outcomesOf(events)).toMatchObject([
      { kind: 'answer', text: 'done a' },
      { kind: expect.stringMatching(/denied|interrupted/) },
      { kind: 'interrupted' },
      { kind: 'answer', text: '1. one\n2. two' },
      { kind: 'failed', problem: { kind: 'limit', until: 1798134426000 } },
      { kind: 'failed', error: expect.stringContaining('Incorrect API key'), problem: { kind: 'login' } },
    ]);
  });

  test('tells of a question, and of its answer', () => {
    const { key, parts } = events.find(({ dialog }) => dialog?.kind === 'question').dialog;
    expect(parts).toEqual([{ text: 'Which colour?', choices: ['Red: warm', 'Blue: cold'], text_goes: 'alone' }]);
    expect(events).toContainEqual(expect.objectContaining({ type: 'dialog-closed', key }));
  });

  test('opens the plan menu after its turn, and closes it with the next', () => {
    const index = events.findIndex(({ dialog }) => dialog?.kind === 'plan');
    const { key, parts } = events[index].dialog;
    expect(events[index - 1].type).toBe('turn-ended');
    expect(parts[0].text).toContain('1. one\n2. two');
    expect(events.slice(index)).toContainEqual(expect.objectContaining({ type: 'dialog-closed', key }));
  });

  test('tells of the model, the mode and the context', () => {
    const facts = ofType(events, 'facts');
    expect(facts.findLast(({ mode }) => mode)).toMatchObject({ mode: 'plan' });
    expect(facts.findLast(({ model }) => model)).toMatchObject({ model: 'gpt-6.3-astra' });
    expect(facts.findLast(({ context }) => context).context).toEqual({ tokens: 15, window: 258400 });
  });

  test("gives the answer that the person's Stop hook accepted", () => {
    const texts = outcomesOf(withSubagent).map(({ text }) => text);
    expect(texts).toContain('accepted');
    expect(texts).not.toContain('rejected');
  });

  test("works on until a subagent ends, and adds the subagent's answer", () => {
    const turn = withSubagent.slice(withSubagent.findIndex(({ text }) => text === 'CCC'));
    const end = turn.findIndex(({ type }) => type === 'turn-ended');
    expect(outcomesOf(turn)).toEqual([{ kind: 'answer', text: expect.stringMatching(/^I started it[^]*kid done$/) }]);
    expect(ofType(turn.slice(0, end), 'status').map(({ status }) => status)).toContain('working');
    expect(turn.slice(0, end)).not.toContainEqual(expect.objectContaining({ status: 'idle' }));
    expect(ofType(turn, 'status').at(-1).status).not.toBe('working');
  });
});

test('the server gives each dialog whole, and closes it however it was answered', () => {
  const events = serverEvents('dialogs');
  const dialogs = ofType(events, 'dialog').map(({ dialog }) => dialog);
  expect(dialogs.map(({ kind }) => kind)).toEqual(['permission', 'permission', 'permission', 'question', 'plan']);
  expect(dialogs[0].parts).toMatchObject([{ text: expect.stringMatching(/touch a[^]*Because/), text_goes: 2 }]);
  expect(dialogs[2].parts[0].text).toContain('add /var/x.txt\nhi');
  expect(ofType(events, 'dialog-closed').map(({ key }) => key)).toEqual(dialogs.map(({ key }) => key));
});

test('the server says "idle" only after it has told how the turn ended', () => {
  const types = serverEvents('dialogs').map(({ type, status }) => status ?? type);
  const before = types.flatMap((type, index) => (type === 'idle' ? [types[index - 1]] : []));
  expect(before).toEqual(['turn-ended', 'turn-ended', 'turn-ended', 'dialog', 'turn-ended', 'turn-ended']);
});

test("a subagent's dialog is shown", () => {
  const [{ dialog }] = ofType(serverEvents('subagent'), 'dialog');
  expect(dialog.parts).toMatchObject([{ text: expect.stringContaining('touch k'), text_goes: undefined }]);
});

test.each([
  ['item/commandExecution/requestApproval', { choices: [0] }, { decision: 'accept' }],
  ['item/commandExecution/requestApproval', { choices: [2], text: 'No.' }, { decision: 'cancel' }],
  ['item/tool/requestUserInput', { choices: [1] }, { answers: { c: { answers: ['Blue'] } } }],
  ['item/tool/requestUserInput', { choices: [], text: 'Green' }, { answers: { c: { answers: ['Green'] } } }],
])('%s is answered %j', (method, answer, result) => {
  const { params } = recordsOf('dialogs.server.jsonl').find((message) => message.method === method);
  expect(readRequest('key', method, params).resultOf([answer])).toEqual(result);
});

test('a decision that we do not know leaves all choices to the screen', () => {
  const params = { command: 'ls', availableDecisions: ['accept', 'somethingNew'] };
  const { dialog, resultOf } = readRequest('key', 'item/commandExecution/requestApproval', params);
  expect(dialog.parts[0].choices).toEqual([]);
  expect(resultOf([{ choices: [0] }])).toBeUndefined();
});

test("hooks give a question under the server's key, and never end a turn with an answer", () => {
  const events = recordsOf('hooks.jsonl').flatMap((payload, index) => readHook(payload, `ticket${index}`));
  const questionIn = (some) => some.find(({ dialog }) => dialog?.kind === 'question').dialog;
  expect(questionIn(events)).toEqual(questionIn(serverEvents('dialogs')));
  expect(ofType(events, 'outcome')[0].outcome).toEqual({ kind: 'answer', text: 'done a' });
  expect(outcomesOf(events)).toEqual([{ kind: 'interrupted' }, { kind: 'interrupted' }]);
});

test('a rollout in a format that we do not know tells nothing, and does not count as working', () => {
  const scratch = mkdtempSync(path.join(tmpdir(), 'rollout-'));
  onTestFinished(() => rmSync(scratch, { recursive: true }));
  const file = path.join(scratch, 'rollout.jsonl');
  writeFileSync(file, readFileSync(dialogsFile, 'utf8').replaceAll('"payload"', '"body"'));
  const rollout = new Rollout(file);
  expect(rollout.readNew()).toEqual([]);
  expect(rollout.works).toBe(false);
});

const screenOf = (name) => toLines(readFileSync(path.join(import.meta.dirname, `screens/codex-${name}.ansi`), 'utf8'));

test("a hook's dialog is shown only once it is drawn, with the screen's choices", () => {
  const dialogs = new HookDialogs();
  const request = recordsOf('hooks.jsonl').find(({ hook_event_name }) => hook_event_name === 'PermissionRequest');
  const releaseAt = (name, now) => dialogs.release(screenOf(name), readScreen(screenOf(name), screenRules), now);
  expect(ofType(dialogs.keepBack(readHook(request, 'ticket'), 0), 'dialog')).toEqual([]);
  expect(releaseAt('working', 5000)).toEqual([]);
  const [{ dialog }] = releaseAt('permission', 5000);
  expect(dialog.parts).toMatchObject([{ text: expect.stringContaining('touch a'), choices: { length: 3 } }]);
  expect(releaseAt('permission', 6000)).toEqual([]);
});

test('a dialog on the screen that leaves out lines is cut', () => {
  const lines = toLines(readFileSync(path.join(folder, 'short-dialog.ansi'), 'utf8'));
  expect(readDialog(lines, '', screenRules.choices)).toMatchObject({ isCut: true, choices: { length: 3 } });
});

test('the box that it shows as it loads is not taken for an idle one', () => {
  const lines = toLines(readFileSync(path.join(folder, 'loading.ansi'), 'utf8'));
  expect(readScreen(lines, screenRules)).toMatchObject({ shows: 'input', activity: 'working' });
});
