// The main job: code goes from the editor to the real Claude Code in Zellij, and its reply comes back.
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { installAgentCli } from '../support/agent-clis';
import { startScriptedModel } from '../support/scripted-model';
import { root } from '../support/tools';
import { dialogCases } from './dialog-cases';
import { reviewCases } from './review-cases';
import { withWorkbench } from './shared-workbench';
import { openWorkbench } from './workbench';

const source = readFileSync(path.join(root, 'test/setup/demo-project/basket.js'), 'utf8');
const INSTRUCTION = 'Why is the subtotal too low?';
const REPLY =
  'The loop starts at `1`, so it **skips the first item**. Start at zero:|n|n```js|nfor (let i = 0; i < items.length; i++) {|n```';

const model = await startScriptedModel();
const shared = withWorkbench(async (box) => {
  for (const id of ['claude', 'codex']) installAgentCli(box, id, model);
  model.treat(INSTRUCTION, `[[hold:answer]] [[say:${REPLY}]]`);
  // With this, and a terminal that tells its colours, Codex draws another input box.
  box.env.COLORTERM = 'truecolor';
  box.write('project/basket.js', source);
  await box.run('git', ['init', '--quiet']);
  return openWorkbench(box);
});

test('New Agent starts Claude Code from the palette, in a session made for it', async () => {
  const { code } = shared;
  await code.showSidebar();
  await code.shows(code.sidebar, /No Zellij session is running/);
  await code.screenshot('no-session');

  await code.command('Zellij Agents: New Agent');
  await code.pick('Claude Code');
  await code.answer('New Agent: Name');
  await code.row(/^claude, idle · Claude Code/).waitFor();
  await code.shows(code.statusBar, /1 agent/);
});

test('the model gets exactly the selected lines, and the agent goes through working to done', async () => {
  const { code } = shared;
  await code.openFile('basket.js');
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
});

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

test('the status bar leads to the reply, and the attached terminal shows the agent', async () => {
  const { code } = shared;
  await code.statusBar.click();
  await code.row(/^claude, idle/).waitFor();

  await code.row(/^claude/).hover();
  await code
    .row(/^claude/)
    .getByRole('button', { name: 'Attach Terminal' })
    .click();
  await code.raisePanel(130);
  await expectConversationAndTerminal(code);
  await code.screenshot('main-job');
});

test('after a reload of the window all of it is still there, and the terminal is used again', async () => {
  const { box, code } = shared;
  await code.chat.getByRole('textbox', { name: 'Message' }).fill('an unsent draft');
  await code.reload();

  await code.row(/^claude, idle/).waitFor();
  await code.shows(code.statusBar, /1 agent/);
  await expectConversationAndTerminal(code);
  expect(await code.chat.getByRole('textbox', { name: 'Message' }).inputValue()).toBe('an unsent draft');

  await code.row(/terminal_0/).click();
  await expect
    .poll(() => box.zellij('--session', 'project', 'action', 'list-clients'))
    .toMatch(/^CLIENT_ID.*\n\d+ +terminal_0 .*$/);
  expect(model.promptsWith(INSTRUCTION)).toHaveLength(1);
});

dialogCases(shared, model);
reviewCases(shared, model);
