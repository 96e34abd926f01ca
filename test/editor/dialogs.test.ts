// Answering the real agent CLIs' dialogs from the chat.
import { expect } from 'vitest';
import { test } from './fixtures';

const card = (code, name) => code.chat.getByRole('region', { name: `${name} needs input` });

async function start({ box, code }, name) {
  await box.startSession();
  await box.ok('spawn', '--wait', '90', name);
  await code.openChatWith(name);
}

async function askToTouch({ code, model }, name, file) {
  model.treat(`Make ${file}`, `[[run:touch ${file}]]`);
  await code.say(`Make ${file}`);
  const asking = card(code, name).filter({ hasText: `touch ${file}` });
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
  await card(code, 'codex')
    .getByRole('button', { name: /^No, and tell/ })
    .click();
  await askToTouch({ code, model }, 'codex', 'approved');
  await card(code, 'codex')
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

  await code.shows(card(code, 'claude'), /touch harmless/);
  await card(code, 'claude').getByRole('button', { name: 'Yes', exact: true }).click();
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
