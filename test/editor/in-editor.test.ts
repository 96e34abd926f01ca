// What needs an extension beside ours: a suite on the editor's API, which desktop VS Code runs too, and the editor's own chat.
import path from 'node:path';
import { runTests } from '@vscode/test-electron';
import { test as alone, expect } from 'vitest';
import { editorProfile } from '../setup/editors.mjs';
import { sandbox } from '../support/sandbox';
import { root, tools } from '../support/tools';
import { startTeam, test } from './fixtures';
import { bundle } from './helper-extension';
import { openWorkbench } from './open-workbench';

async function onDesktop(box) {
  const unset = Object.keys(process.env).filter(
    (name) => !/^(DISPLAY|WAYLAND_DISPLAY|XAUTHORITY|XDG_RUNTIME_DIR)$/.test(name),
  );
  await runTests({
    cachePath: path.join(tools.cache, 'vscode'),
    extensionDevelopmentPath: root,
    extensionTestsPath: await bundle('suite', box.folder),
    extensionTestsEnv: { ...Object.fromEntries(unset.map((name) => [name, undefined])), ...box.env },
    launchArgs: [box.project, ...editorProfile(path.join(box.folder, 'editor'), {})],
  });
}

test('the commands are registered, and the log language has diagnostics and hovers', async ({ code }) => {
  if (tools.desktopCode) await onDesktop(sandbox());
  await code.helper.call('runSuite');
});

async function prompt({ page }, text) {
  await page.locator('.interactive-input-editor .view-lines').first().click();
  await page.keyboard.press('Control+a');
  await page.keyboard.insertText(text);
  await page.keyboard.press('Enter');
}

alone("in the editor's own chat, @rz relays messages, and its model uses our tools and our MCP server", async () => {
  const box = sandbox();
  await startTeam(box, 'coder');
  const code = await openWorkbench(box, { hasChat: true });
  const chat = code.page.locator('.interactive-session');
  const answer = code.page.locator('.interactive-response').last();

  await code.shows(code.statusBar, /1 agent/);
  await code.page.keyboard.press('Control+Alt+i');
  await code.shows(chat, /Scripted/);
  await prompt(code, '@rz /list ');
  await code.shows(answer, /coder.*idle/s);
  await prompt(code, '@rz coder hello from the chat');
  await code.shows(answer, /I got this: “hello from the chat”/);
  await code.screenshot('participant');
  expect((await box.ask('message.log', { target: 'coder' }))[0]).toMatchObject({ from: 'user', state: 'delivered' });

  await prompt(code, 'zellijAgents_list_agents {}');
  await code.shows(answer, /list_agents gave.*"name":"coder"/s);
  await prompt(code, 'zellijAgents_send_message {"target":"coder","text":"from a tool","wait_seconds":30}');
  await code.shows(chat, /Send this to coder\?.*from a tool/s);
  expect(await box.ask('message.log', { search: 'from a tool' })).toEqual([]);
  await chat
    .getByRole('button', { name: /^Allow/ })
    .first()
    .click();
  await code.shows(answer, /send_message gave.*I got this/s);
  for (const tool of ['read_log', 'read_screen']) {
    await prompt(code, `zellijAgents_${tool} {"target":"coder"}`);
    await code.shows(answer, new RegExp(`${tool} gave.*from a tool`, 's'));
  }

  await code.command('MCP: List Servers');
  await code.shows(code.quickInput, /Zellij Agents\s*Running/);
  await code.page.keyboard.press('Escape');
  await prompt(code, '^mcp.*list_agents {}');
  await code.shows(answer, /mcp\S+ gave.*"name":"coder"/s);
});
