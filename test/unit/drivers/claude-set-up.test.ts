import { expect, test } from 'vitest';
import { isHeadless, launch } from '../../../src/hub/drivers/claude/launch';
import { ownKeysIn } from '../../../src/hub/drivers/claude/own-keys';

const launchWith = (args, context = {}) =>
  launch({
    args,
    cwd: '/app',
    folder: '/state',
    plugin: { eventPrefix: '/spool/a1.', socket: '/plugins.sock', url: 'http://localhost/a1' },
    isOff: () => false,
    last: {},
    ...context,
  });

const ownArguments = ({ args }) => args.filter((arg) => !arg.includes('/state/'));

test.each([
  [['--permission-mode', 'acceptEdits'], { mode: 'plan' }, ['--permission-mode=plan']],
  [
    ['--dangerously-skip-permissions'],
    { mode: 'plan' },
    ['--permission-mode=plan', '--allow-dangerously-skip-permissions'],
  ],
  [['--model=opus', '--verbose'], { model: 'claude-sonnet-5-6' }, ['--model=claude-sonnet-5-6', '--verbose']],
  [['--model', 'opusplan'], { model: 'claude-sonnet-5-6' }, ['--model', 'opusplan']],
])('started with %j and last at %j, it starts again with %j', (args, last, expected) => {
  expect(ownArguments(launchWith(args, { last }))).toEqual(expected);
});

test('a mod that is switched off is not loaded', () => {
  expect(JSON.stringify(launchWith([]))).toContain('--plugin-dir');
  expect(JSON.stringify(launchWith([], { isOff: (source) => source === 'mod' }))).not.toContain('claude-mod');
});

test.each([
  ['-p hello', true],
  ['mcp list', true],
  ['--model opus', false],
  ['fix the mcp server', false],
])('is "claude %s" without an interface? %s', (args, expected) => {
  expect(isHeadless(args.split(' '))).toBe(expected);
});

test.each([
  [{ 'ctrl+e': 'chat:externalEditor' }, undefined],
  [{ enter: 'chat:newline' }, { submit_keys: '\x18\r' }],
  [{ Return: null, 'ctrl+x enter': null, 'alt+enter': 'chat:submit' }, { submit_keys: '\x1b\r' }],
  [{ enter: null, 'ctrl+x enter': null, 'ctrl+j': 'chat:submit' }, { obstacle: expect.stringContaining('no key') }],
])('with the bindings %j, its keys are %j', (bindings, expected) => {
  expect(ownKeysIn({ bindings: [{ context: 'Chat', bindings }] })).toEqual(expected);
});
