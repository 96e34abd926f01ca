// The chat's own features, with the demo agents "coder" and "reviewer".
import { expect, test } from 'vitest';

const REPLY =
  'The bug is at `src/sum.js:2:7`. Use **this**:\n\n```js\n// Start at zero\nconst sum = (items) => items.reduce(add, 0); // "`"\n```';

export function chatCases(shared) {
  const composer = () => shared.code.chat.getByRole('textbox', { name: 'Message' });
  const keys = async (...names) => {
    for (const name of names) await shared.code.page.keyboard.press(name);
  };
  const textsTo = async (target) =>
    (await shared.box.ask('message.log', { target }))
      .filter(({ from }) => from === 'user')
      .map(({ kind }) => kind.body.text);
  const tell = async (from, text) => shared.box.ok('send', 'user', text, shared.box.as(await shared.box.row(from)));

  async function openChatWith(name) {
    await shared.code.row(new RegExp(`^${name},`)).click();
    await shared.code.chat.getByPlaceholder(`Message ${name}`).waitFor();
  }

  test('a place in a reply opens its file, and a code block is copied and inserted', async () => {
    const { box, code } = shared;
    box.write('project/src/sum.js', 'one\nconst two\n');
    await openChatWith('coder');
    await tell('coder', REPLY);
    await code.chat.getByRole('link', { name: 'src/sum.js:2:7' }).press('Enter');
    await code.shows(code.page.locator('.statusbar'), /Ln 2, Col 7/);

    const block = code.chat.locator('.code-block').last();
    await code.shows(block.locator('.hljs-keyword'), /^const$/);
    await block.getByRole('button', { name: 'Copy' }).press('Enter');
    await expect.poll(() => code.page.evaluate(() => navigator.clipboard.readText())).toMatch(/^\/\/ Start.*"`"$/s);
    await block.getByRole('button', { name: 'Insert at Cursor' }).press('Enter');
    await code.shows(code.editor, /const \/\/ Start at zero/);
    await code.command('View: Revert and Close Editor');
  });

  test('by keyboard alone: go to an agent, mention others, attach a file, recall it, and answer a dialog', async () => {
    const { box, code } = shared;
    await keys('Control+Alt+g');
    await code.answer('Go to Agent', 'coder');
    await expect.poll(() => composer().evaluate((input) => input.matches(':focus'))).toBe(true);
    await code.page.keyboard.type('@rev');
    await code.chat.getByRole('option', { name: '@reviewer' }).waitFor();
    await keys('Tab');
    await code.page.keyboard.type('read this');
    await keys('Tab', 'Enter');
    await code.quickInput.getByText('sum.js').waitFor();
    await code.answer('Attach File', 'sum.js');
    await code.chat.getByRole('button', { name: 'Remove sum.js' }).waitFor();
    await expect.poll(() => composer().evaluate((input) => input.matches(':focus'))).toBe(true);
    await keys('Enter');
    await expect.poll(() => textsTo('reviewer')).toContain('read this\n\nFiles:\n- src/sum.js');

    await code.page.keyboard.type('@all hello everyone');
    await keys('Enter');
    for (const name of ['coder', 'reviewer', 'scribe'])
      await expect.poll(() => textsTo(name)).toContain('hello everyone');
    await code.shows(code.chat.getByRole('log'), /I got this: “hello everyone”/);
    await code.page.keyboard.type('unsent');
    await keys('Home', 'ArrowUp');
    await expect.poll(() => composer().inputValue()).toBe('hello everyone');
    await keys('ArrowDown');
    await expect.poll(() => composer().inputValue()).toBe('unsent');
    await composer().fill('');

    await box.ok('send', 'reviewer', 'permission');
    await code.row(/^reviewer, needs input/).waitFor();
    await keys('Control+Alt+j');
    const card = code.chat.getByRole('region', { name: 'reviewer needs input' });
    await card.and(code.chat.locator(':focus')).waitFor();
    await card.getByRole('button', { name: 'No', disabled: false }).waitFor();
    await keys('Tab', 'Tab', 'Tab', 'Enter');
    await code.shows(code.chat.getByRole('log'), /You said no/);
  });

  test('history is searched, paged back, and shown by thread', async () => {
    const { box, code } = shared;
    const call = (text) => box.ask('message.send', { target: 'user', from: 'scribe', text });
    await call('Die älteste Nadel');
    for (let number = 0; number < 105; number++) await call(`hay ${number}`);
    await code.command('Zellij Agents: Open Chat');
    await code.pick('main');
    const log = code.chat.getByRole('log');
    await code.shows(log, /^Show earlier messages.*hay 5\b/s);
    await log.getByRole('button', { name: 'Show earlier messages' }).click();
    await code.shows(log, /älteste Nadel.*hay 104/s);

    await composer().press('Control+f');
    await code.chat.getByRole('textbox', { name: 'Search messages' }).fill('ÄLTESTE');
    await expect.poll(() => log.getByRole('article').allInnerTexts()).toEqual([expect.stringContaining('Nadel')]);
    await code.chat.getByRole('textbox', { name: 'Search messages' }).fill('is it ready');
    await log.getByRole('article', { name: 'coder to reviewer' }).getByRole('button', { name: 'Show Thread' }).click();
    await expect
      .poll(() => log.getByRole('article').evaluateAll((all) => all.map((article) => article.ariaLabel)))
      .toEqual(['coder to reviewer', 'reviewer to coder']);
    await code.screenshot('thread');
    await keys('Escape');
    await code.shows(log, /hay 104/);
  });

  test('macros come from the settings, run step by step, and ask first when dangerous', async () => {
    const { box, code } = shared;
    await openChatWith('coder');
    await code.shows(code.chat.getByRole('group', { name: 'Macros' }), /Compact\s+Clear\s+Compact and Clear/);
    await code.command('Zellij Agents: Run Macro...');
    await code.pick('coder');
    await code.pick('Compact');
    await box.untilScreen('coder', /Ran \/compact/);

    const macros = [
      { label: 'Wrap Up', command: 'say a \\&& b && /clear', danger: true },
      { label: 'For Codex', command: '/new', backend: 'codex' },
    ];
    await code.configure(box, { 'zellijAgents.macros': macros });
    await code.shows(code.chat.getByRole('group', { name: 'Macros' }), /^Wrap Up$/);
    await code.chat.getByRole('button', { name: 'Wrap Up' }).click();
    await code.confirm('Run');
    await box.untilScreen('coder', /Ran \/clear/);
    expect((await textsTo('coder')).slice(-2)).toEqual(['say a && b', '/clear']);
  });

  test('a notification comes for a chat that is out of view, unless its kind is turned off', async () => {
    const { box, code } = shared;
    await code.configure(box, {
      'zellijAgents.notifications.needsInput': true,
      'workbench.colorTheme': 'Light Modern',
    });
    await code.page.locator('.monaco-workbench.vs').waitFor();
    await tell('scribe', 'Not worth a notification.');
    await box.ok('send', 'reviewer', 'permission');
    await code.shows(code.notifications, /^[^·]*reviewer needs input: Demo: pretend to run the tests[^·]*$/);
    await code.screenshot('notification');
    await code.notifications.getByRole('button', { name: 'Show', exact: true }).click();
    await code.chat.getByRole('region', { name: 'reviewer needs input' }).waitFor();
    await code.configure(box, { 'zellijAgents.notifications.needsInput': false });
  });

  test('in the sidebar and in a tab, in three themes, the chat passes axe', async () => {
    const { box, code } = shared;
    await tell('reviewer', REPLY);
    await box.ok('send', 'reviewer', 'A message that has to wait');
    await code.command('View: Toggle Panel Visibility');
    await code.command('Zellij Agents: Open Chat in Editor');
    await code.page.getByRole('tab', { name: /^Chat: reviewer/ }).waitFor();
    const tab = code.page.locator('iframe.webview').last().contentFrame().frameLocator('#active-frame');
    await expect.poll(() => code.page.locator('iframe.webview').count()).toBe(2);
    await tab.getByRole('button', { name: 'Show Screen' }).click();
    await code.shows(tab.getByRole('complementary'), /Allow it\?/);
    await tab.getByRole('button', { name: 'Search' }).click();
    await tab.getByRole('textbox', { name: 'Message', exact: true }).fill('@');
    await tab.getByRole('option', { name: '@all' }).waitFor();
    expect(await code.accessibilityFaults(tab)).toEqual([]);

    const themes = { light: 'Light Modern', 'high-contrast': 'Dark High Contrast', dark: 'Dark Modern' };
    for (const [kind, theme] of Object.entries(themes)) {
      await code.useTheme(theme);
      for (const chat of [code.chat, tab]) await chat.locator(`body.vscode-${kind}`).waitFor();
      await code.screenshot(`chat-${kind}`);
      expect(
        [...(await code.accessibilityFaults(code.chat, 'sideBar')), ...(await code.accessibilityFaults(tab))],
        kind,
      ).toEqual([]);
    }

    await tab.getByRole('textbox', { name: 'Message', exact: true }).fill('');
    for (const key of ['Press down', 'Enter'])
      await tab.getByRole('group', { name: 'Keys' }).getByRole('button', { name: key }).click();
    await code.shows(tab.getByRole('complementary'), /You said no.*has to wait/s);
    await code.command('View: Close All Editors');
  });
}
