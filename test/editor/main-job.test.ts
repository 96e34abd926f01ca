// The main job: code goes from the editor to the real Claude Code in Zellij, and its reply comes back.
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { expect } from 'vitest';
import { root } from '../support/tools';
import { test } from './fixtures';

const source = readFileSync(path.join(root, 'test/setup/demo-project/basket.js'), 'utf8');
const INSTRUCTION = 'Why is the subtotal too low?';
const REPLY =
  'The loop starts at `1`, so it **skips the first item**. Start at zero:|n|n```js|nfor (let i = 0; i < items.length; i++) {|n```';
const REMOVAL = 'rm -rf src';
const MENDING = "sed -i 's/let i = 1/let i = 0/' basket.js";
const AHEAD = 'Then thank me';

async function sendSelection({ box, code }) {
  await code.openFile(`${box.project}/basket.js`);
  const line = (text) => code.editor.locator('.view-line').filter({ hasText: text });
  await line('let sum').click({ position: { x: 1, y: 8 } });
  for (let lines = 0; lines < 4; lines++) await code.press('Shift+ArrowDown');
  await code.contextMenu(line('for (let'), 'Send Selection to Agent', { x: 60, y: 8 });
  await code.answer('Send basket.js, lines 5-8, to claude', INSTRUCTION);
}

async function expectConversation(code) {
  const prompts = code.chat.getByRole('article', { name: 'You to claude' });
  await code.shows(
    prompts,
    /Why is the subtotal too low\?.*let sum = 0;.*Delivered.*Then thank me.*Typed in the pane$/s,
  );
  const replies = code.chat.getByRole('article', { name: 'claude to You' });
  await code.shows(replies.locator('.markdown'), /The loop starts at 1.*let i = 0.*\nThank you\.$/s);
  await code.shows(replies.locator('.markdown strong'), /^skips the first item$/);
  expect([await prompts.count(), await replies.count()]).toEqual([2, 2]);
  await code.shows(code.terminal, /● Thank you\./);
}

test('in a small terminal and vim mode: a selection, a denial, an approval, typing ahead, the reply, and a reload', async ({
  box,
  code,
  model,
}) => {
  const statusLine = { type: 'command', command: 'echo my own status line' };
  box.write('home/.claude/settings.json', JSON.stringify({ editorMode: 'vim', statusLine }));
  box.write('project/basket.js', source);
  box.write('project/src/kept.js', '');
  await box.run('git', ['init', '--quiet']);
  model.treat(INSTRUCTION, [{ run: REMOVAL }, { run: MENDING }, { hold: 'answer', say: REPLY }]);
  model.treat(AHEAD, { say: 'Thank you.' });

  await code.run('New Agent', 'Claude Code');
  await code.answer('New Agent: Name');
  await code.row(/^claude, idle · Claude Code/).hover();
  await code.shows(code.statusBar, /1 agent/);
  await box.untilScreen('claude', /-- INSERT --/);
  await box.untilScreen('claude', /my own status line/);
  await code
    .row(/^claude/)
    .getByRole('button', { name: 'Attach Terminal' })
    .click();
  // In a pane this small, Claude does not always draw its status line.
  await code.shows(code.terminal, /❯/);
  await code.press('Escape');
  expect(await code.terminal.locator('> div').count()).toBeLessThan(14);

  await sendSelection({ box, code });
  const card = code.card('claude');
  await card.getByText(REMOVAL).waitFor();
  const selected = [
    INSTRUCTION,
    '',
    'From basket.js, lines 5-8:',
    '```javascript',
    ...source.split('\n').slice(4, 8),
    '```',
  ];
  expect(model.promptsWith(INSTRUCTION)).toEqual([expect.stringContaining(selected.join('\n'))]);
  await card.getByRole('textbox', { name: 'Say no, with a reason' }).fill('Keep the sources');
  await card.getByRole('button', { name: 'No', exact: true, disabled: false }).waitFor();
  expect(await code.controlsOutOfView(card)).toEqual([]);
  await code.screenshot('walk-1-deny');
  await card.getByRole('button', { name: 'No', exact: true }).click();

  const yes = card.filter({ hasText: MENDING }).getByRole('button', { name: 'Yes', exact: true, disabled: false });
  await yes.waitFor();
  expect(model.requests.at(-1).toolOutput).toContain('Keep the sources');
  await code.screenshot('walk-2-approve');
  await yes.click();
  await expect.poll(() => box.read('project/basket.js')).toContain('let i = 0');
  expect(box.read('project/src/kept.js')).toBe('');

  await expect.poll(() => model.requests).toHaveLength(3);
  await code.page.locator('.terminal-wrapper.active').click();
  // The mode is out of view in so small a pane. Only in normal mode is the first key not typed.
  await code.page.keyboard.type(`i${AHEAD}`);
  await code.shows(code.terminal, new RegExp(`❯ ${AHEAD}`));
  expect(await box.json('explain', 'claude')).toMatchObject({ status: 'working' });
  await code.press('Enter');
  await code.row(/^claude, working/).waitFor();
  await code.shows(code.statusBar, /1 working/);
  await code.screenshot('walk-3-type-ahead');

  model.open('answer');
  await expectConversation(code);
  await code.row(/^claude, done/).waitFor();
  await code.shows(code.statusBar, /\d unread/);
  await code.statusBar.click();
  await code.row(/^claude, idle/).waitFor();
  await code.screenshot('walk-4-reply');

  await code.composer.fill('an unsent draft');
  await code.reload();

  await code.row(/^claude, idle/).waitFor();
  await code.shows(code.statusBar, /1 agent/);
  await expectConversation(code);
  expect(await code.composer.inputValue()).toBe('an unsent draft');

  await code.row(/terminal_0/).click();
  await expect
    .poll(() => box.zellij('--session', 'project', 'action', 'list-clients'))
    .toMatch(/^CLIENT_ID.*\n\d+ +terminal_0 .*$/);
  expect(model.promptsWith(INSTRUCTION)).toHaveLength(1);
});
