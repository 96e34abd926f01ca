import path from 'node:path';
import { expect, test } from 'vitest';
import { sandbox } from '../support/sandbox';
import { root, tools } from '../support/tools';
import { firstLineWith, keepPathInLoginShells, openBrowser } from './open-workbench';
import { Workbench } from './workbench';

test('after npm start, a fresh browser shows the README and the chat with no reload', async () => {
  const box = sandbox();
  keepPathInLoginShells(box);
  const { vsix, zellij, codeServer } = tools;
  const script = `import { openDemo } from ${JSON.stringify(path.join(root, 'test/setup/demo.mjs'))};
    await openDemo(${JSON.stringify({ vsix, zellij, codeServer })});`;
  const started = box.run(tools.node, ['--input-type=module', '--eval', script]);
  let complaints = '';
  started.stderr.on('data', (chunk) => (complaints += chunk));
  const printed = (label) => firstLineWith(started, (line) => new RegExp(`^ +${label} +(.+)`).exec(line)?.[1]);
  const [page, address, password, log] = await Promise.all([
    openBrowser(box),
    ...['Open', 'Password', 'Log'].map(printed),
  ]);

  await page.goto(address);
  await page.locator('input[type=password]').fill(password);
  await page.keyboard.press('Enter');
  const code = new Workbench(page);
  await page.getByRole('tab', { name: /README/ }).waitFor({ timeout: 90_000 });
  await code.showSidebar();
  await code.webview('vscode.markdown-language-features').getByText('Two demo agents are running').waitFor();
  await code.chat.getByPlaceholder('Message coder').waitFor();
  await code.screenshot('first-screen');

  // Such a cookie is hashed again for each file, and a fast machine would hide how long that takes.
  const cookies = await page.context().cookies();
  expect(cookies.map(({ value }) => value)).toEqual([expect.not.stringContaining('argon2')]);
  expect(complaints).toBe('');
  expect(box.read(log)).toContain('vsda');
});
