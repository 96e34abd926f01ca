import { expect } from 'vitest';
import { startTeam, test } from './fixtures';

const REPLY =
  'The bug is at `src/sum.js:2:7`. Use **this**:\n\n```js\n// Start at zero\nconst sum = (items) => items.reduce(add, 0); // "`"\n```';

const bubble = (code, text) => code.chat.locator('article.own').filter({ hasText: text });

const tell = async (box, from, text) => box.ok('send', 'user', text, box.as(await box.row(from)));

async function textsTo(box, target) {
  const messages = await box.ask('message.log', { target });
  return messages.filter(({ from }) => from === 'user').map(({ kind }) => kind.body.text);
}

test('the chat shows why a message is held, cancels and retries it, and the status bar leads to a dialog', async ({
  box,
  code,
}) => {
  await startTeam(box, 'coder');
  await code.openChatWith('coder');
  await code.say('permission');
  await code.row(/^coder, needs input/).waitFor();
  await code.say('and then this');
  await code.shows(bubble(code, 'and then this'), /Held\. coder is showing a dialog/);
  await code.shows(code.statusBar, /1 needs input/);
  await code.screenshot('held');

  await bubble(code, 'and then this').getByRole('button', { name: 'Cancel' }).click();
  await code.shows(bubble(code, 'and then this'), /Cancelled/);
  await bubble(code, 'and then this').getByRole('button', { name: 'Retry' }).click();
  await code.shows(bubble(code, 'and then this'), /Held/);

  await code.statusBar.click();
  await code.chat.getByRole('button', { name: 'Show in Terminal' }).click();
  await code.shows(code.terminal, /Allow it\?/);
  await code.page.keyboard.press('y');
  await code.shows(bubble(code, 'and then this'), /Delivered/);
  await code.shows(code.chat.getByRole('log'), /pretended to run the tests.*I got this: “and then this”/s);
});

test("the session's chat shows agents talking, as text, and is searched, paged back and shown by thread", async ({
  box,
  code,
}) => {
  await startTeam(box, 'coder', 'reviewer');
  await code.openChatWith('coder');
  await code.say('ask reviewer is it ready?');
  await code.run('Open Chat', 'main');
  await code.shows(code.chat.getByRole('article', { name: 'coder to reviewer' }), /is it ready\?.*Delivered/s);
  await code.shows(code.chat.getByRole('article', { name: 'coder to You' }).last(), /I asked reviewer/);
  await code.screenshot('session-chat');

  const hostile =
    '<img src=x onerror="document.title=1"> [run](command:workbench.action.reloadWindow) ![i](https://example.com/i.png)';
  await box.ok('send', 'user', hostile, box.as(await box.row('reviewer')));
  const message = code.chat.getByRole('article', { name: 'reviewer to You' });
  await code.shows(message, /<img src=x onerror=.*\[run\]\(command:/);
  expect(await message.locator('img, a[href^="command:"]').count()).toBe(0);

  const call = (text) => box.ask('message.send', { target: 'user', from: 'scribe', text });
  await call('Die älteste Nadel');
  for (let number = 0; number < 105; number++) await call(`hay ${number}`);
  // The chat loads only the newest when it is opened.
  await code.openChatWith('coder');
  await code.chat.getByRole('combobox', { name: 'Conversation' }).selectOption({ label: 'All of main' });
  const log = code.chat.getByRole('log');
  await code.shows(log, /^Show earlier messages.*hay 5\b/s);
  await log.getByRole('button', { name: 'Show earlier messages' }).click();
  await code.shows(log, /älteste Nadel.*hay 104/s);

  await code.composer.press('Control+f');
  await code.chat.getByRole('textbox', { name: 'Search messages' }).fill('ÄLTESTE');
  await expect.poll(() => log.getByRole('article').allInnerTexts()).toEqual([expect.stringContaining('Nadel')]);
  await code.chat.getByRole('textbox', { name: 'Search messages' }).fill('is it ready');
  await log.getByRole('article', { name: 'coder to reviewer' }).getByRole('button', { name: 'Show Thread' }).click();
  await expect
    .poll(() => log.getByRole('article').evaluateAll((all) => all.map((article) => article.ariaLabel)))
    .toEqual(['coder to reviewer', 'reviewer to coder']);
  await code.screenshot('thread');
  await code.press('Escape');
  await code.shows(log, /hay 104/);
});

test("a reply's places and code blocks work in the editor, and a draft outlasts an input method's Enter and a hidden view", async ({
  box,
  code,
}) => {
  await startTeam(box, 'coder');
  box.write('project/src/sum.js', 'one\nconst two\n');
  await code.openChatWith('coder');
  await tell(box, 'coder', REPLY);
  await code.chat.getByRole('link', { name: 'src/sum.js:2:7' }).press('Enter');
  await code.shows(code.page.locator('.statusbar'), /Ln 2, Col 7/);

  const block = code.chat.locator('.code-block').last();
  await code.shows(block.locator('.hljs-keyword'), /^const$/);
  await block.getByRole('button', { name: 'Copy' }).press('Enter');
  await expect.poll(() => code.page.evaluate(() => navigator.clipboard.readText())).toMatch(/^\/\/ Start.*"`"$/s);
  await block.getByRole('button', { name: 'Insert at Cursor' }).press('Enter');
  await code.shows(code.editor, /const \/\/ Start at zero/);

  await code.composer.fill('にほん');
  await code.composer.dispatchEvent('keydown', { key: 'Enter', isComposing: true });
  await code.page.getByRole('tab', { name: /^Explorer/ }).click();
  await code.showSidebar();
  await expect.poll(() => code.composer.inputValue()).toBe('にほん');
  expect(await bubble(code, 'にほん').count()).toBe(0);
});

test('by keyboard alone: go to an agent, mention others, attach a file, recall it, and answer a dialog', async ({
  box,
  code,
}) => {
  box.write('project/src/sum.js', '');
  await startTeam(box, 'coder', 'reviewer');
  await code.row(/^reviewer, idle/).waitFor();
  await code.press('Control+Alt+g');
  await code.answer('Go to Agent', 'coder');
  await expect.poll(() => code.composer.evaluate((input) => input.matches(':focus'))).toBe(true);
  await code.page.keyboard.type('@rev');
  await code.chat.getByRole('option', { name: '@reviewer' }).waitFor();
  await code.press('Tab');
  await code.page.keyboard.type('read this');
  await code.press('Tab', 'Enter');
  await code.quickInput.getByText('sum.js').waitFor();
  await code.answer('Attach File', 'sum.js');
  await code.chat.getByRole('button', { name: 'Remove sum.js' }).waitFor();
  await expect.poll(() => code.composer.evaluate((input) => input.matches(':focus'))).toBe(true);
  await code.press('Enter');
  await expect.poll(() => textsTo(box, 'reviewer')).toContain('read this\n\nFiles:\n- src/sum.js');

  await code.page.keyboard.type('@all hello everyone');
  await code.press('Enter');
  for (const name of ['coder', 'reviewer']) await expect.poll(() => textsTo(box, name)).toContain('hello everyone');
  await code.shows(code.chat.getByRole('log'), /I got this: “hello everyone”/);
  await code.page.keyboard.type('unsent');
  await code.press('Home', 'ArrowUp');
  await expect.poll(() => code.composer.inputValue()).toBe('hello everyone');
  await code.press('ArrowDown');
  await expect.poll(() => code.composer.inputValue()).toBe('unsent');
  await code.composer.fill('');

  await box.ok('send', 'reviewer', 'permission');
  await code.row(/^reviewer, needs input/).waitFor();
  await code.press('Control+Alt+j');
  const card = code.chat.getByRole('region', { name: 'reviewer needs input' });
  await card.and(code.chat.locator(':focus')).waitFor();
  await card.getByRole('button', { name: 'No', disabled: false }).waitFor();
  await code.press('Tab', 'Tab', 'Tab', 'Enter');
  await code.shows(code.chat.getByRole('log'), /You said no/);
});

test('macros come from the settings, run step by step, and ask first when dangerous', async ({ box, code }) => {
  await startTeam(box, 'coder');
  await code.openChatWith('coder');
  await code.shows(code.chat.getByRole('group', { name: 'Macros' }), /Compact\s+Clear\s+Compact and Clear/);
  await code.run('Run Macro...', 'Compact');
  await box.untilScreen('coder', /Ran \/compact/);

  const macros = [
    { label: 'Wrap Up', command: 'say a \\&& b && /clear', danger: true },
    { label: 'For Codex', command: '/new', backend: 'codex' },
  ];
  await code.configure({ 'zellijAgents.macros': macros });
  await code.shows(code.chat.getByRole('group', { name: 'Macros' }), /^Wrap Up$/);
  await code.chat.getByRole('button', { name: 'Wrap Up' }).click();
  await code.confirm('Run');
  await box.untilScreen('coder', /Ran \/clear/);
  expect((await textsTo(box, 'coder')).slice(-2)).toEqual(['say a && b', '/clear']);
});

test('a notification comes for a chat that is out of view, unless its kind is turned off', async ({ box, code }) => {
  await startTeam(box, 'coder', 'reviewer');
  await code.openChatWith('coder');
  await code.configure({ 'zellijAgents.notifications.needsInput': true });
  await box.ask('message.send', { target: 'user', from: 'scribe', text: 'Not worth a notification.' });
  await box.ok('send', 'reviewer', 'permission');
  await code.shows(code.notifications, /^[^·]*reviewer needs input: Demo: pretend to run the tests[^·]*$/);
  await code.screenshot('notification');
  await code.notifications.getByRole('button', { name: 'Show', exact: true }).click();
  await code.chat.getByRole('region', { name: 'reviewer needs input' }).waitFor();
});

test('in the sidebar and in a tab, in three themes, the chat passes axe', async ({ box, code }) => {
  await startTeam(box, 'reviewer');
  await code.openChatWith('reviewer');
  await code.say('permission');
  await code.row(/^reviewer, needs input/).waitFor();
  await tell(box, 'reviewer', REPLY);
  await box.ok('send', 'reviewer', 'A message that has to wait');
  await code.run('Open Chat in Editor');
  await code.page.getByRole('tab', { name: /^Chat: reviewer/ }).waitFor();
  const tab = code.page.locator('iframe.webview').last().contentFrame().frameLocator('#active-frame');
  await expect.poll(() => code.page.locator('iframe.webview').count()).toBe(2);
  await tab.getByRole('button', { name: 'Show Screen' }).click();
  await code.shows(tab.getByRole('complementary'), /Allow it\?/);
  await tab.getByRole('button', { name: 'Search' }).click();
  await tab.getByRole('textbox', { name: 'Message', exact: true }).fill('@');
  await tab.getByRole('option', { name: '@all' }).waitFor();

  for (const kind of ['light', 'high-contrast', 'dark']) {
    await code.useTheme(kind, code.chat, tab);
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
});
