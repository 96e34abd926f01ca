import { expect, test } from 'vitest';
import { decisionFor, dialogFor } from '../../../src/hub/drivers/claude/dialogs';
import { HeldWait } from '../../../src/hub/drivers/claude/held-wait';

const dialog = (tool, input, more = {}) =>
  dialogFor('key', { tool, input, suggestions: [], hasAutoMode: false, ...more }, 'default');

const rule = { type: 'addRules', behavior: 'allow', rules: [{ toolName: 'Bash', ruleContent: 'npm test *' }] };

test('a command has the choices that Claude offers, each with its whole effect', () => {
  const asked = dialog('Bash', { command: 'npm test' }, { suggestions: [rule], hasAutoMode: true });
  expect(asked.parts[0].choices).toEqual([
    'Yes',
    'Yes, and don’t ask again for: npm test *',
    'Yes, and switch to auto mode',
    'No',
  ]);
  expect([0, 1, 2, 3].map((choice) => decisionFor(asked, [{ choices: [choice] }]))).toEqual([
    { behavior: 'allow' },
    { behavior: 'allow', updatedPermissions: [rule] },
    undefined,
    { behavior: 'deny', message: 'The user declined.', interrupt: true },
  ]);
});

test('a suggestion that we cannot put into words is not offered', () => {
  const suggestions = [rule, { type: 'setMode', mode: 'bypassPermissions' }];
  expect(dialog('Bash', { command: 'ls' }, { suggestions }).parts[0].choices).toEqual(['Yes', 'No']);
});

test('a reason goes to the model, which carries on', () => {
  expect(decisionFor(dialog('Bash', { command: 'ls' }), [{ choices: [1], text: 'Use find.' }])).toEqual({
    behavior: 'deny',
    message: expect.stringContaining('Use find.'),
  });
});

test('each question is a part, and is answered by its text', () => {
  const options = ['S', 'M', 'L'].map((label) => ({ label, description: `Size ${label}` }));
  const questions = [
    { question: 'Which colour?', options: [{ label: 'Red' }] },
    { question: 'Which sizes?', options, multiSelect: true },
  ];
  const asked = dialog('AskUserQuestion', { questions });
  expect(asked.parts[1]).toMatchObject({
    text: expect.stringContaining('L: Size L'),
    choices: ['S', 'M', 'L'],
    multiple: true,
  });
  expect(
    decisionFor(asked, [
      { choices: [], text: 'Green' },
      { choices: [0, 2], text: 'XL' },
    ]),
  ).toEqual({
    behavior: 'allow',
    updatedInput: { questions, answers: { 'Which colour?': 'Green', 'Which sizes?': 'S, L, XL' } },
  });
});

test.each([
  [0, 'acceptEdits'],
  [1, 'default'],
])('choice %i of a plan goes on in the mode %s', (choice, mode) => {
  expect(decisionFor(dialog('ExitPlanMode', { plan: 'Do it.' }), [{ choices: [choice] }])).toMatchObject({
    behavior: 'allow',
    updatedPermissions: [{ type: 'setMode', mode, destination: 'session' }],
  });
});

test('a wait is told with its dialog or after a while, and never once it is over', () => {
  const wait = new HeldWait();
  const begin = (at) => wait.passes({ type: 'status', status: 'waiting' }, at, true);
  expect(begin(1000)).toBe(false);
  expect(wait.release(1100, false)).toEqual([]);
  expect(wait.release(1200, true)).toMatchObject([{ status: 'waiting', at: 1000 }]);
  begin(2000);
  expect(wait.release(4000, false)).toMatchObject([{ status: 'waiting', at: 2000 }]);
  begin(5000);
  expect(wait.passes({ type: 'status', status: 'working' }, 5100, false)).toBe(true);
  expect(wait.release(9000, true)).toEqual([]);
});
