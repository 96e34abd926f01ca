import { expect, test } from 'vitest';
import { permissionDialog, questionDialog, requestToAnswer } from '../../../src/hub/drivers/opencode/dialogs';
import { ownKeysOf } from '../../../src/hub/drivers/opencode/keys';
import { isHeadless, launch } from '../../../src/hub/drivers/opencode/launch';

const launched = (context) =>
  launch({
    args: [],
    env: {},
    folder: '/agents/a1',
    mcpServer: { command: 'rz', args: ['mcp'], env: {} },
    instructions: 'Be kind.',
    isOff: () => false,
    last: {},
    ...context,
  });

test('a restart has the last mode and model, whatever the arguments say', () => {
  const last = { mode: 'plan', model: 'a/new' };
  expect(launched({ args: ['--agent', 'build', '-m', 'a/old', '--auto'], resume: 'ses_1', last }).args).toEqual([
    '--session=ses_1',
    '--auto',
    '--agent=plan',
    '--model=a/new',
  ]);
});

test("an agent that another starts keeps the person's config, and none of the first one's", () => {
  const own = { model: 'a/b', plugin: ['theirs'], instructions: ['theirs.md'] };
  const first = launched({ env: { OPENCODE_CONFIG_CONTENT: JSON.stringify(own) } });
  const { env } = launched({ env: { ...first.env, RZ_OPENCODE_PID: '7' }, folder: '/agents/a2' });
  expect(JSON.stringify(env)).not.toContain('/agents/a1');
  expect(env.RZ_OPENCODE_PID).toBe('');
  expect(JSON.parse(env.OPENCODE_CONFIG_CONTENT)).toEqual({
    model: 'a/b',
    plugin: ['theirs', expect.stringContaining('/agents/a2')],
    instructions: ['theirs.md', expect.stringContaining('/agents/a2')],
  });
});

test("the person's own OPENCODE_TUI_CONFIG stays", () => {
  expect(launched({ env: { OPENCODE_TUI_CONFIG: '/mine.json' } }).env).not.toHaveProperty('OPENCODE_TUI_CONFIG');
});

test.each([
  ['run hello', true],
  ['--print-logs serve', true],
  ['--version', true],
  ['', false],
  ['--agent debug my-project', false],
])('"opencode %s" is headless: %s', (line, expected) => {
  expect(isHeadless(line.split(' ').filter(Boolean))).toBe(expected);
});

test.each([
  [{ session_new: 'ctrl+n', input_submit: 'ctrl+s,return' }, undefined],
  [{ input_submit: 'ctrl+s', input_newline: 'return' }, { submit_keys: '\x13' }],
  [{ input_submit: [{ key: 'ctrl+return' }] }, { submit_keys: '\x1b[13;5u' }],
  [{ leader: 'ctrl+a', session_interrupt: '<leader>i' }, { interrupt_keys: ['\x01i', '\x01i'] }],
  [{ agent_cycle: 'ctrl+t' }, { mode_keys: '\x14' }],
  [{ input_newline: 'return' }, { obstacle: expect.stringContaining('submits') }],
  [{ input_submit: 'f5' }, { obstacle: expect.stringContaining('submits') }],
])('the keybinds %j give %j', (keybinds, expected) => {
  expect(ownKeysOf(keybinds)).toEqual(expected);
});

test.each([
  ['edit', { filepath: '/app/a.ts', diff: '-old\n+new' }, { tool: 'write' }, 'Edit /app/a.ts\n\n-old\n+new'],
  ['bash', { command: 'rm a' }, undefined, 'bash: /etc/*\n\nbash\n\nrm a'],
  ['rz_spawn_agent', {}, { tool: 'rz_spawn_agent', input: { command: ['sh'] } }, 'rz_spawn_agent\n\ncommand: ["sh"]'],
  [
    'external_directory',
    {},
    { tool: 'read', input: { filePath: '/etc/hosts' } },
    'external_directory: /etc/*\n\nread\n\n/etc/hosts',
  ],
])('a dialog for %s says all that is asked', (permission, metadata, call, text) => {
  const { parts } = permissionDialog({ id: 'per_1', permission, patterns: ['/etc/*'], always: [], metadata }, call);
  expect(parts[0].text).toBe(text);
});

const question = (...labels) => ({ question: 'Which?', options: labels.map((label) => ({ label, description: 'x' })) });

test('questions are answered by their labels, and with free text', () => {
  const dialog = questionDialog({ id: 'que_1', questions: [question('A', 'B', 'C'), question('D')] }, undefined);
  expect(requestToAnswer(dialog, [{ choices: [0, 2] }, { choices: [], text: 'E' }]).answers).toEqual([
    ['A', 'C'],
    ['E'],
  ]);
});

test('feedback on a plan does not approve it', () => {
  const dialog = questionDialog({ id: 'que_1', questions: [question('Yes', 'No')] }, '# Plan');
  expect(dialog).toMatchObject({ kind: 'plan', parts: [{ text: '# Plan\n\nWhich?' }] });
  expect(requestToAnswer(dialog, [{ choices: [], text: 'Less' }])).toMatchObject({
    answers: [['No']],
    followUp: 'Less',
  });
});
