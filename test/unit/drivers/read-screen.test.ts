// The screens are dumps of the real CLIs. `RZ_SAVE_SCREENS=1 npm run test:agents` renews them,
// but for those named "+shaded", which come from a true-colour terminal that tells its colours.
import { readdirSync, readFileSync } from 'node:fs';
import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { builtInBackends } from '../../../src/hub/drivers/registry';
import { toLines } from '../../../src/hub/drivers/screen/lines';
import { readScreen, readTitle } from '../../../src/hub/drivers/screen/read-screen';

const folder = new URL('screens/', import.meta.url);
const screen = (name) => readFileSync(new URL(`${name}.ansi`, folder), 'utf8');
const rulesOf = (id) => builtInBackends.find((backend) => backend.id === id).screen;
const read = (id, text, cursorRow) => readScreen(toLines(text), rulesOf(id), cursorRow);
const saved = readdirSync(folder).map((file) => file.replace('.ansi', '').split('-'));
const clis = ['claude', 'codex', 'gemini', 'opencode'];

const expected = {
  idle: { shows: 'input', draft: '', activity: 'idle' },
  working: { shows: 'input', draft: '', activity: 'working' },
  draft: { shows: 'input', draft: expect.stringMatching(/^half typed \w+$/) },
  permission: { shows: 'dialog' },
  trust: { shows: 'dialog' },
};

test.each(saved)('%s: %s', (id, state) => {
  expect(read(id, screen(`${id}-${state}`))).toMatchObject(expected[state.replace('+shaded', '')]);
});

test.each(saved)("%s: %s is not taken for another CLI's input box", (id, state) => {
  const others = builtInBackends.filter((backend) => backend.id !== id);
  expect(others.filter((other) => read(other.id, screen(`${id}-${state}`)).shows === 'input')).toEqual([]);
});

test.each(saved)('%s: %s reads the same below any other screen that it has shown', (id, state) => {
  for (const [, earlier] of saved.filter(([other]) => other === id)) {
    // As output, it is indented.
    const output = toLines(screen(`${id}-${earlier}`))
      .map(({ text }) => `  ${text}`)
      .join('\n');
    expect(read(id, `${output}\n${screen(`${id}-${state}`)}`), `below ${earlier}`).toMatchObject(
      expected[state.replace('+shaded', '')],
    );
  }
});

test.each(clis)('%s: a dialog with new wording is taken neither for an input box nor for scrollback', (id) => {
  const reworded = toLines(screen(`${id}-permission`))
    .map(({ text }) => text.replace(/[a-z]/gi, 'x'))
    .join('\n');
  expect(['dialog', 'unknown']).toContain(read(id, reworded).shows);
});

const rule = '─'.repeat(60);
const claude = (box, footer = '? for shortcuts') => read('claude', `${rule}\n${box}\n${rule}\n  ${footer}`);

test.each([
  ['a dim suggestion is no draft', claude('❯ \x1b[2mTry "fix the tests"\x1b[0m'), { draft: '' }],
  ['nor is one under a drawn cursor', claude('❯ \x1b[7mT\x1b[27m\x1b[2mry this\x1b[0m'), { draft: '' }],
  ['one letter under the cursor is', claude('❯ \x1b[7ma\x1b[0m'), { draft: 'a' }],
  ['a draft may start with a blank line', claude('❯ \n  second'), { draft: 'second' }],
  ['a draft may quote the working hint', claude('❯ esc to interrupt', ''), { activity: 'unsure' }],
  ['shell mode is not the input box', claude('! ', '! for shell mode'), { shows: 'unknown' }],
  [
    'nor is the box for a new background session',
    claude('❯ ', 'enter to return · space to reply'),
    { shows: 'unknown' },
  ],
  [
    'a typed sparkle is a draft',
    read('codex', screen('codex-draft+shaded').replace(/half typed \w+/, '⠁')),
    { draft: '⠁' },
  ],
  ['a menu over OpenCode takes the cursor', read('opencode', screen('opencode-idle'), 3), { hasFocus: false }],
])('%s', (_, reading, expectation) => {
  expect(reading).toMatchObject(expectation);
});

test.each([
  ['claude', '◐ Fix tests', 'working'],
  ['claude', '✳ Fix tests', 'idle'],
  ['claude', 'my pane', undefined],
  ['codex', '⠙ Fix tests | app', 'working'],
  ['codex', '[ . ] Action Required | Fix tests', 'dialog'],
  ['gemini', '✋  Action Required (app)', 'dialog'],
])('%s: the title %j means %s', (id, title, signal) => {
  expect(readTitle(title, rulesOf(id))).toBe(signal);
});

test('no text makes the rules throw or show an input box', async () => {
  const line = fc.string({ unit: 'binary' });
  const property = fc.property(
    fc.array(line),
    fc.constantFrom(...clis),
    (lines, id) => read(id, lines.join('\n')).shows !== 'input',
  );
  await fc.assert(property, { seed: 1, numRuns: 500 });
});
