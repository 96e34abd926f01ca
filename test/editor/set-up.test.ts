import { readlinkSync, renameSync, rmSync } from 'node:fs';
import path from 'node:path';
import { test as alone, expect } from 'vitest';
import { sandbox } from '../support/sandbox';
import { startTeam, test } from './fixtures';
import { openWorkbench } from './open-workbench';

alone('in an untrusted workspace the agents show, and nothing is launched until it is trusted', async () => {
  const box = sandbox();
  await startTeam(box, 'loner');
  const settings = { 'security.workspace.trust.enabled': true, 'security.workspace.trust.startupPrompt': 'never' };
  const code = await openWorkbench(box, { settings });
  await code.showSidebar();
  await code.row(/^loner, idle/).waitFor();
  for (const title of ['New Agent', 'New Session', 'Start Demo Team', 'Run Command in New Pane...']) {
    await code.run(`${title}`);
    await code.shows(code.notifications, /Nothing is started in Restricted Mode/);
    await code.clearNotifications();
  }
  expect(await box.ask('pane.list')).toHaveLength(2);

  await code.execute('workbench.trust.manage');
  await code.page
    .getByRole('button', { name: /^Trust\b/ })
    .first()
    .click();
  await code.page.locator('.statusbar').getByText('Restricted Mode').waitFor({ state: 'detached' });
  await code.run('New Agent');
  await code.choice('Demo agent').waitFor();
  // It is started only for a log.
  expect(box.processes().filter(({ command }) => command.includes('language-server.js'))).toEqual([]);
});

test('the welcome views lead from no Zellij, past one too old, to a first session', async ({ box, code }) => {
  renameSync(path.join(box.bin, 'zellij'), path.join(box.folder, 'zellij'));
  await code.configure({ 'zellijAgents.zellijPath': path.join(box.bin, 'zellij') });
  await code.shows(code.sidebar, /Zellij was not found/);
  await code.run('New Agent');
  await code.shows(code.notifications, /Zellij was not found at .*: install it/);
  await code.screenshot('no-zellij');
  await code.clearNotifications();

  box.write('bin/zellij', '#!/bin/sh\necho zellij 0.40.1\n', { mode: 0o755 });
  await code.sidebar.getByRole('button', { name: 'Look Again' }).click();
  await code.shows(code.sidebar, /too old/);

  renameSync(path.join(box.folder, 'zellij'), path.join(box.bin, 'zellij'));
  await code.sidebar.getByRole('button', { name: 'Look Again' }).click();
  await code.shows(code.sidebar, /No Zellij session is running/);
  await code.screenshot('no-session');
  await code.run('New Session', 'project');
  await code.answer('New Session: Name', 'main');
  await code.pick('Usual Layout');
  await code.row(/terminal_0/).waitFor();
});

test('the walkthrough leads to the doctor, which gives a fix, and to a demo team that comes first in the tree', async ({
  box,
  code,
}) => {
  box.write('project/.rz/config.yaml', 'tab_names:\n  format: "{{ agent"\n');
  await box.ok('session', 'new', 'elsewhere', '--cwd', box.home);
  // A walkthrough hides its pictures in a narrow editor.
  await code.execute('workbench.action.closeSidebar');
  await code.run('Get Started');
  await code.page.getByRole('button', { name: 'Check Set-up' }).waitFor();
  await code.page
    .locator('iframe.webview:visible')
    .contentFrame()
    .frameLocator('#active-frame')
    .getByText('Socket folder')
    .waitFor();
  await code.screenshot('walkthrough');
  await code.showSidebar();
  await code.page.getByRole('button', { name: 'Check Set-up' }).click();
  const report = code.webview('vscode.markdown-language-features');
  await code.shows(report.locator('body'), /1 thing to fix.*Zellij\s+Version.*template is broken.*Correct line 2/s);
  await code.screenshot('doctor');
  rmSync(path.join(box.project, '.rz'), { recursive: true });
  await code.execute('workbench.action.closeActiveEditor');

  await code.page.getByText('Try the demo team').click();
  await code.page.getByRole('button', { name: 'Start Demo Team' }).click();
  await code.row(/^coder, needs input/).waitFor();
  await code.shows(code.sidebar.getByRole('tree'), /^demo.*coder.*reviewer.*elsewhere/s);
  await code
    .webview()
    .getByRole('article', { name: /^coder, needs input/ })
    .waitFor();
});

test("rz works in the editor's terminals, and is installed on PATH with a warning about another", async ({
  box,
  code,
}) => {
  await startTeam(box, 'coder');
  await code.execute('workbench.action.terminal.new');
  await code.shows(code.terminal, /\$/);
  await code.page.keyboard.type('rz ping coder\n');
  await code.shows(code.terminal, /pong from coder/);

  box.write('bin/rz', '#!/bin/sh\n', { mode: 0o755 });
  const link = box.write('home/.local/bin/rz', 'an earlier one');
  await code.run("Install 'rz' Command in PATH");
  await code.confirm('Replace');
  await code.shows(code.notifications, /rz is installed as.*Add .* to your PATH.*Another rz.*lrzsz/);
  await code.screenshot('install-rz');
  expect([readlinkSync(link), box.read(`${link}.previous`)]).toEqual([`${box.env.RZ_HOME}/bin/rz`, 'an earlier one']);
  expect((await box.run(link, ['ping', 'coder'])).stdout).toMatch(/^pong/);
});

test('the bridge is loaded once the person has read its permissions and agreed', async ({ box, code }) => {
  await startTeam(box, 'coder');
  await code.run('Enable Bridge');
  await code.shows(code.warning, /WriteToStdin.*RunActionsAsUser/s);
  await code.screenshot('enable-bridge');
  expect(await box.json('bridge', 'status')).toMatchObject({ enabled: false });
  await code.confirm('Enable');
  await code.shows(code.notifications, /The bridge is enabled, and loaded in/);

  await code.openChatWith('coder');
  await code.say('through the pipe');
  await code.chat.getByText('I got this: “through the pipe”').waitFor();
  await code.run('Disable Bridge');
  await expect.poll(() => box.json('bridge', 'status')).toMatchObject({ enabled: false });
});
