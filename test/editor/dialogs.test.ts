// Answering the real agent CLIs' dialogs from the chat.
import { expect } from 'vitest';
import { clis } from '../support/clis';
import { test } from './fixtures';

async function start({ box, code }, name, ...args) {
  await box.startSession();
  await box.ok('spawn', '--wait', '90', name, ...args);
  await code.openChatWith(name);
}

async function askToTouch({ code, model }, name, file) {
  model.treat(`Make ${file}`, `[[run:touch ${file}]]`);
  await code.say(`Make ${file}`);
  const asking = code.card(name).filter({ hasText: `touch ${file}` });
  await asking.getByRole('button', { name: /^No/, disabled: false }).waitFor();
}

test("with a terminal attached, Codex's dialog is denied and approved from its card", async ({ box, code, model }) => {
  await box.startSession();
  await code.row(/terminal_0/).click();
  await code.shows(code.terminal, /Zellij \(main\)/);
  await box.ok('spawn', '--wait', '90', 'codex');
  await code.openChatWith('codex');

  await askToTouch({ code, model }, 'codex', 'denied');
  await code.screenshot('card-codex');
  await code
    .card('codex')
    .getByRole('button', { name: /^No, and tell/ })
    .click();
  await askToTouch({ code, model }, 'codex', 'approved');
  await code
    .card('codex')
    .getByRole('button', { name: /^Yes, proceed/ })
    .click();

  await expect.poll(() => box.read('project/approved')).toBe('');
  expect(box.read('project/denied')).toBeUndefined();
  await code.chat.getByText('codex used 1 tool').last().click();
  await code.shows(code.chat.locator('details[open]'), /touch approved/);
});

test("a stale card presses nothing, the screen view is live and coloured, and the person's own slash command goes as one", async ({
  box,
  code,
  model,
}) => {
  box.write('project/.claude/commands/greet.md', 'Say the secret greeting.');
  await start({ box, code }, 'claude');
  await askToTouch({ code, model }, 'claude', 'harmless');
  // The page falls behind, as one on a slow connection does.
  const body = code.chat.locator('body');
  await body.evaluate(() => {
    const { get } = Object.getOwnPropertyDescriptor(MessageEvent.prototype, 'data');
    globalThis.isBehind = true;
    Object.defineProperty(MessageEvent.prototype, 'data', {
      get() {
        const data = get.call(this);
        return globalThis.isBehind && data.type === 'sessions' ? { type: 'files', files: [] } : data;
      },
    });
  });
  await box.ok('answer', 'claude', 'no');
  await box.ok('send', 'claude', '[[run:touch dangerous]]');
  await expect.poll(async () => (await box.row('claude')).dialog?.text).toContain('touch dangerous');

  await code.shows(code.card('claude'), /touch harmless/);
  await code.card('claude').getByRole('button', { name: 'Yes', exact: true }).click();
  await code.shows(code.chat.locator('.footer'), /another dialog now, so nothing was chosen/);
  expect((await box.json('explain', 'claude')).dialog.text).toContain('touch dangerous');
  expect(box.read('project/dangerous')).toBeUndefined();
  await body.evaluate(() => (globalThis.isBehind = false));
  await box.ok('answer', 'claude', 'no');

  await box.untilStatus('claude', 'idle');
  await code.chat.getByRole('button', { name: 'Show Screen' }).click();
  const screen = code.chat.getByRole('complementary', { name: 'Screen of claude' });
  await screen.getByRole('button', { name: 'Mode' }).click();
  await code.shows(screen, /accept edits/);
  expect(await screen.locator('span[style*="color"]').count()).toBeGreaterThan(0);
  await code.screenshot('screen-claude');

  // The page remembers this.
  await code.chat.getByRole('button', { name: 'Show Screen' }).click();
  await code.say('/greet');
  await expect.poll(() => model.promptsWith('secret greeting')).toHaveLength(1);
});

test('a long plan gets feedback, questions are answered one after another, and a menu is closed', async ({
  box,
  code,
  model,
}) => {
  const steps = Array.from({ length: 80 }, (_, index) => `${index + 1}. Do **step** ${index + 1}`);
  model.treat('Make a plan', clis.claude.plan.orders(`# The plan\n\n${steps.join('\n')}`, box));
  await start({ box, code }, 'claude', '--permission-mode', 'plan');
  const card = code.card('claude');
  const toolOutput = () => model.requests.at(-1).toolOutput;

  await code.say('Make a plan');
  await expect.poll(() => card.locator('li strong').count()).toBe(80);
  await card.getByRole('textbox', { name: 'Say what to change' }).fill('Fewer steps, please');
  expect(await code.controlsOutOfView(card)).toEqual([]);
  await code.screenshot('card-plan');
  await code.page.getByRole('tab', { name: /^Explorer/ }).click();
  await code.showSidebar();
  await card.getByRole('button', { name: 'Open in Editor' }).click();
  await code.shows(code.card('claude', code.webview()), /Do step 80/);
  await code.screenshot('card-plan-tab');
  await code.execute('workbench.action.closeAllEditors');
  await card.getByRole('button', { name: 'Send Answer', disabled: false }).click();
  await expect.poll(toolOutput).toContain('Fewer steps, please');

  const question = (text, labels, multiSelect) => {
    const options = labels.map((label) => ({ label, description: `With ${label}` }));
    return { question: text, header: 'Pizza', options, multiSelect };
  };
  const questions = [
    question('Which toppings?', ['Cheese', 'Olives', 'Ham'], true),
    question('Which size?', ['Small', 'Large'], false),
  ];
  model.treat('Ask me', [{ call: { name: 'AskUserQuestion', input: { questions } } }]);
  await code.say('Ask me');
  await code.run('Open Dashboard');
  const onWall = code.card('claude', code.webview());
  for (const name of [/^Ham/, /^Cheese/]) await onWall.getByRole('checkbox', { name }).check();
  for (const shown of [card, onWall]) expect(await code.controlsOutOfView(shown)).toEqual([]);
  await code.screenshot('card-question');
  expect(await code.accessibilityFaults(code.chat, 'sideBar')).toEqual([]);
  await onWall.getByRole('button', { name: 'Submit', disabled: false }).click();
  await code.shows(card, /Question 2 of 2.*Which size\?/s);
  await card.getByRole('button', { name: /^Small/, disabled: false }).waitFor();
  await card.getByRole('textbox', { name: 'Write your own answer' }).fill('As big as the table');
  await code.press('Enter');
  await expect.poll(toolOutput).toMatch(/Cheese, Ham.*As big as the table/s);

  await box.untilStatus('claude', 'idle');
  await code.say('/status');
  await code.shows(card, /Version/);
  await code.screenshot('card-menu');
  // While the menu still fills in, each new screen is another dialog. The person would click again.
  const close = card.getByRole('button', { name: /^Close/, disabled: false });
  const afterClick = async () => {
    if (await close.isVisible()) await close.click({ timeout: 3000 });
    return (await box.row('claude')).status;
  };
  await expect.poll(afterClick).toBe('idle');
});

test('a refused key shows as a problem everywhere, and the queue goes on from its card', async ({
  box,
  code,
  model,
}) => {
  await start({ box, code }, 'claude');
  await code.run('Open Dashboard');
  model.refuseWith(clis.claude.refusals.key);
  await box.ok('send', 'claude', 'The first');
  await box.ok('send', 'claude', 'The second');

  await code.row(/^claude, problem · 1 waiting.*key was refused/).waitFor();
  await code.shows(code.statusBar, /1 problem/);
  const tile = code.webview().getByRole('article', { name: 'claude, problem' });
  const card = code.chat.getByRole('region', { name: 'claude has a problem' });
  for (const shown of [tile, card]) await code.shows(shown, /key was refused.*Retry Waiting Message/s);
  await code.screenshot('problem');
  expect(model.promptsWith('The second')).toEqual([]);

  model.refuseWith(undefined);
  await card.getByRole('button', { name: 'Retry Waiting Message' }).click();
  await code.row(/^claude, (idle|done)/).waitFor();
  await code.shows(code.chat.getByRole('article', { name: 'claude to You' }).last(), /Noted/);
  expect(model.promptsWith('The second')).toHaveLength(1);
});
