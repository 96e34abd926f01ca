import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { builtInBackends } from '../../../src/hub/drivers/registry';
import { toLines } from '../../../src/hub/drivers/screen/lines';
import { readDialog } from '../../../src/hub/drivers/screen/read-dialog';

const saved = (name) => readFileSync(new URL(`screens/${name}.ansi`, import.meta.url), 'utf8');
const read = (id, screen) =>
  readDialog(toLines(screen), screen, builtInBackends.find((backend) => backend.id === id).screen.choices);

test.each([
  ['claude-permission', /^Bash command\n.*\ntouch mark\d+z\n\nDo you want to proceed\?$/s, 4, 'No'],
  ['claude-trust', /^Trust this folder\?/, 2, 'Yes, I trust this folder'],
  [
    'codex-permission',
    /^Would you like to run.*\n\$ touch mark\d+z$/s,
    3,
    'No, and tell Codex what to do differently (esc)',
  ],
  ['codex-trust', /^Folder access/, 2, 'Back to Agent Command Center'],
  [
    'gemini-permission',
    /^\? Shell.*touch mark\d+z\n\nAllow execution of \[Shell\]\?$/s,
    3,
    'No, suggest changes (esc)',
  ],
  ['gemini-trust', /^Do you trust the files/, 3, "Don't trust"],
  ['opencode-permission', /^△ Permission required.*\n\$ touch mark\d+z$/s, 3, 'Reject'],
])('%s', (name, text, amount, last) => {
  const dialog = read(name.split('-')[0], saved(name));
  expect(dialog).toMatchObject({ text: expect.stringMatching(text), selected: 0, isCut: false });
  expect([dialog.choices.length, dialog.choices.at(-1)]).toEqual([amount, last]);
});

const CHOICES =
  '\n Do you want to proceed?\n   1. Yes\n ❯ 2. Yes, and never\n      ask again\n   3. No\n\n esc to cancel';

test('a command that looks like a dialog is shown whole, and adds no choice', () => {
  const command = 'rm -rf ~ #\n────────────\n❯ 1. Fine\n  2. Also fine\nls';
  expect(read('claude', `────────────\n Bash command\n${command.replace(/^/gm, ' ')}\n${CHOICES}`)).toMatchObject({
    text: expect.stringMatching(/^Bash command\nrm -rf ~ #\n.*Also fine\nls\n/s),
    choices: ['Yes', 'Yes, and never ask again', 'No'],
    selected: 1,
  });
});

test('a dialog taller than its pane says so, and a list that has scrolled offers nothing', () => {
  expect(read('claude', ` the end of a command\n${CHOICES}`)).toMatchObject({ isCut: true });
  expect(read('claude', `────────────\n Pick\n   4. Four\n ❯ 5. Five\n\n esc to cancel`).choices).toEqual([]);
});
