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

async function expectConversationAndTerminal(code) {
  await code.shows(
    code.chat.getByRole('article', { name: 'You to claude' }),
    /Why is the subtotal too low\?.*let sum = 0;.*Delivered/s,
  );
  const reply = code.chat.getByRole('article', { name: 'claude to You' });
  await code.shows(reply.locator('.markdown strong'), /^skips the first item$/);
  await code.shows(reply.locator('pre'), /let i = 0/);
  await code.shows(code.terminal, /skips the first item/);
}

test('a selection goes to Claude Code, its reply shows in the chat and the terminal, and all of it outlasts a reload', async ({
  box,
  code,
  model,
}) => {
  model.treat(INSTRUCTION, `[[hold:answer]] [[say:${REPLY}]]`);
  box.write('project/basket.js', source);
  await box.run('git', ['init', '--quiet']);
  await code.run('New Agent', 'Claude Code');
  await code.answer('New Agent: Name');
  await code.row(/^claude, idle · Claude Code/).waitFor();
  await code.shows(code.statusBar, /1 agent/);

  await code.openFile(`${box.project}/basket.js`);
  const line = (text) => code.editor.locator('.view-line').filter({ hasText: text });
  await line('let sum').click({ position: { x: 1, y: 8 } });
  for (let lines = 0; lines < 4; lines++) await code.page.keyboard.press('Shift+ArrowDown');
  await code.contextMenu(line('for (let'), 'Send Selection to Agent', { x: 60, y: 8 });
  await code.answer('Send basket.js, lines 5-8, to claude', INSTRUCTION);

  await code.row(/^claude, working/).waitFor();
  await code.shows(code.statusBar, /1 working/);
  await code.screenshot('working');
  await expect.poll(() => model.promptsWith(INSTRUCTION)).toHaveLength(1);
  const [, pasted] = /<pasted_content[^>]*>\n(.*?) ?\n<\/pasted_content/s.exec(model.promptsWith(INSTRUCTION)[0]);
  expect(pasted).toBe(
    [INSTRUCTION, '', 'From basket.js, lines 5-8:', '```javascript', ...source.split('\n').slice(4, 8), '```'].join(
      '\n',
    ),
  );

  model.open('answer');
  await code.row(/^claude, done/).waitFor();
  await code.shows(code.statusBar, /1 unread/);

  await code.statusBar.click();
  await code.row(/^claude, idle/).waitFor();

  await code.row(/^claude/).hover();
  await code
    .row(/^claude/)
    .getByRole('button', { name: 'Attach Terminal' })
    .click();
  await expectConversationAndTerminal(code);
  await code.screenshot('main-job');

  await code.composer.fill('an unsent draft');
  await code.reload();

  await code.row(/^claude, idle/).waitFor();
  await code.shows(code.statusBar, /1 agent/);
  await expectConversationAndTerminal(code);
  expect(await code.composer.inputValue()).toBe('an unsent draft');

  await code.row(/terminal_0/).click();
  await expect
    .poll(() => box.zellij('--session', 'project', 'action', 'list-clients'))
    .toMatch(/^CLIENT_ID.*\n\d+ +terminal_0 .*$/);
  expect(model.promptsWith(INSTRUCTION)).toHaveLength(1);
});
