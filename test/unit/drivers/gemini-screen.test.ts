import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { keysFrom, ownKeysOf } from '../../../src/hub/drivers/gemini/keys';
import { dialogOn } from '../../../src/hub/drivers/gemini/open-dialog';
import { apiErrorOn, boxOn, factsOn, screenRules } from '../../../src/hub/drivers/gemini/screen';
import { toLines } from '../../../src/hub/drivers/screen/lines';
import { readScreen } from '../../../src/hub/drivers/screen/read-screen';

const linesOf = (name) => toLines(readFileSync(new URL(`records/gemini-${name}.ansi`, import.meta.url), 'utf8'));

test.each([
  ['small-idle', { shows: 'input', draft: '', activity: 'unsure' }],
  ['small-working', { shows: 'input', draft: '', activity: 'unsure' }],
  ['small-vim', { shows: 'input', draft: '' }],
  ['small-two', { shows: 'input', draft: expect.stringMatching(/^1 word2 [^]*word24$/) }],
  ['small-medium', { shows: 'input', draft: expect.stringMatching(/^word17 [^]*word68$/) }],
  ['small-edit', { shows: 'dialog' }],
  ['small-question', { shows: 'dialog' }],
  ['refused', { shows: 'input', activity: 'idle' }],
])('%s reads as %j', (name, reading) => {
  expect(readScreen(linesOf(name), screenRules)).toMatchObject(reading);
});

test('with no true colour its box has no edges, and in vim mode the footer is still no part of the draft', () => {
  const screen = [
    'earlier output',
    '',
    ' > first',
    '   second',
    '',
    `${' '.repeat(21)}workspace     sandbox`,
    ' [NORMAL]',
  ];
  expect(readScreen(toLines(screen.join('\n')), screenRules)).toMatchObject({ draft: 'first\n   second' });
});

test.each([
  ['small-idle', 'default'],
  ['small-auto', 'auto_edit'],
  ['small-plan-mode', 'plan'],
])('%s shows the mode %s, and the model', (name, mode) => {
  expect(factsOn(boxOn(linesOf(name)))).toEqual({ mode, model: 'gemini-2.5-flash' });
});

test("the screen gives the last prompt's error", () => {
  expect(apiErrorOn(boxOn(linesOf('refused')))).toContain('"code":401');
});

const dialogFor = (screen, ...calls) => dialogOn(linesOf(screen), { calls, round: 0, readPlan: () => 'The plan' });
const shell = (command) => ({ id: command, name: 'run_shell_command', args: { command } });

test('a permission in a small pane has its whole call and every choice', () => {
  expect(dialogFor('small-edit', shell('rm -rf src')).parts).toEqual([
    {
      text: 'run_shell_command\n\nrm -rf src',
      choices: ['Allow once', 'Allow for this session', 'Modify with external editor', 'No, suggest changes (esc)'],
    },
  ]);
});

test('where it may be asking about either of two calls, both are shown', () => {
  expect(dialogFor('small-edit', shell('ls'), shell('rm -rf src')).parts[0].text).toMatch(/one of these 2[^]*ls[^]*rm/);
});

test("a subagent's call, which the chat file lacks, is left to the screen", () => {
  expect(dialogFor('small-edit', { id: 'a', name: 'invoke_agent', args: {} })).toBeUndefined();
});

test('each question is a part', () => {
  const questions = [
    { question: 'Which?', options: [{ label: 'Red', description: 'warm' }], multiSelect: true },
    { question: 'Sure?', type: 'yesno' },
    { question: 'Why?', type: 'text' },
  ];
  expect(dialogFor('small-question', { id: 'a', name: 'ask_user', args: { questions } }).parts).toEqual([
    { text: 'Which?', choices: ['Red: warm'], multiple: true, text_goes: 'alone' },
    { text: 'Sure?', choices: ['Yes', 'No'], multiple: false, text_goes: 'alone' },
    { text: 'Why?', choices: [], multiple: false, text_goes: 'alone' },
  ]);
});

const newLine = { command: 'input.newline', key: 'enter' };

test.each([
  [[], undefined],
  [[{ command: 'input.submit', key: 'ctrl+q' }], undefined],
  [[newLine, { command: 'input.submit', key: 'Ctrl+Q' }], { submit_keys: '\x1b[113;5u' }],
  [[newLine, { command: 'input.submit', keys: ['alt+enter'] }], { obstacle: expect.stringContaining('keybindings') }],
  [
    [newLine, { command: 'input.submit', key: 'opt+enter' }, { command: '-input.newline', key: 'alt+enter' }],
    { submit_keys: '\x1b[13;3u' },
  ],
])('the keybindings %j give %j', (bindings, keys) => {
  const own = ownKeysOf(keysFrom(`// mine\n${JSON.stringify(bindings)}`));
  expect(own).toEqual(keys && expect.objectContaining(keys));
});
