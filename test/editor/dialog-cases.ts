// Answering the real agent CLIs' dialogs from the chat.
import { expect, test } from 'vitest';

export function dialogCases(shared, model) {
  const card = (name) => shared.code.chat.getByRole('region', { name: `${name} needs input` });

  async function askToTouch(name, file) {
    const composer = shared.code.chat.getByPlaceholder(`Message ${name}`);
    model.treat(`Make ${file}`, `[[run:touch ${file}]]`);
    await composer.fill(`Make ${file}`);
    await composer.press('Enter');
    // A hook brings the card before the screen has its choices.
    const asking = card(name).filter({ hasText: `touch ${file}` });
    await asking.getByRole('button', { name: /^No/, disabled: false }).waitFor();
  }

  test.each([
    ['claude', 'Yes', 'No'],
    ['codex', /^Yes, proceed/, /^No, and tell/],
  ])("%s's dialog is denied and approved from its card", async (name, yes, no) => {
    const { box, code } = shared;
    if (name === 'codex') await box.ok('spawn', '--wait', '90', 'codex');
    await code.row(new RegExp(`^${name},`)).click();

    await askToTouch(name, `${name}-denied`);
    await code.screenshot(`card-${name}`);
    await card(name).getByRole('button', { name: no, exact: true }).click();
    await askToTouch(name, `${name}-approved`);
    await card(name).getByRole('button', { name: yes, exact: true }).click();

    await expect.poll(() => box.read(`project/${name}-approved`)).toBe('');
    expect(box.read(`project/${name}-denied`)).toBeUndefined();
    await code.chat.getByText(`${name} used 1 tool`).last().click();
    await code.shows(code.chat.locator('details[open]'), new RegExp(`touch ${name}-approved`));
    await box.untilStatus(name, 'idle');
  });

  test('a stale card presses nothing', async () => {
    const { box, code } = shared;
    await code.row(/^claude,/).click();
    await askToTouch('claude', 'harmless');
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

    await code.shows(card('claude'), /touch harmless/);
    await card('claude').getByRole('button', { name: 'Yes', exact: true }).click();
    await code.shows(code.chat.locator('.footer'), /another dialog now, so nothing was chosen/);
    expect((await box.json('explain', 'claude')).dialog.text).toContain('touch dangerous');
    expect(box.read('project/dangerous')).toBeUndefined();
    await body.evaluate(() => (globalThis.isBehind = false));
    await box.ok('answer', 'claude', 'no');
  });

  test("the screen view is live and coloured, and the person's own slash command goes as one", async () => {
    const { box, code } = shared;
    await box.untilStatus('claude', 'idle');
    await code.chat.getByRole('button', { name: 'Show Screen' }).click();
    const screen = code.chat.getByRole('complementary', { name: 'Screen of claude' });
    await screen.getByRole('button', { name: 'Mode' }).click();
    await code.shows(screen, /accept edits/);
    expect(await screen.locator('span[style*="color"]').count()).toBeGreaterThan(0);
    await code.screenshot('screen-claude');

    box.write('project/.claude/commands/greet.md', 'Say the secret greeting.');
    await box.ok('restart', 'claude');
    const composer = code.chat.getByRole('textbox', { name: 'Message' });
    await composer.fill('/greet');
    await composer.press('Enter');
    await expect.poll(() => model.promptsWith('secret greeting')).toHaveLength(1);
  });
}
