// A first run, from an untrusted folder on, and then the views of the whole team.
import { rmSync } from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { shellQuote } from '../../src/common/text';
import { tools } from '../support/tools';
import { dashboardCases } from './dashboard-cases';
import { logCases } from './log-cases';
import { runCases } from './run-cases';
import { sessionCases } from './session-cases';
import { withWorkbench } from './shared-workbench';
import { openWorkbench } from './workbench';

const shared = withWorkbench(async (box) => {
  // The real Zellij, with a note of each call. It turns one client away when asked.
  rmSync(path.join(box.bin, 'zellij'));
  const turningAway = `case " $* " in *" attach "*) rm ${box.folder}/turn-away 2>/dev/null && exit ;; esac`;
  const noting = `#!/bin/sh\necho "$*" >>${box.folder}/calls\n${turningAway}\nexec ${shellQuote(tools.zellij)} "$@"\n`;
  box.write('bin/zellij', noting, { mode: 0o755 });
  box.write('project/.rz/config.yaml', 'tab_names:\n  format: "{{ agent"\n');
  await box.run('git', ['init', '--quiet', '--initial-branch=trunk']);
  await box.ok('session', 'new', 'elsewhere', '--cwd', box.home);
  await box.ok('spawn', '-n', 'loner', '--cwd', box.home, 'demo');
  const settings = { 'security.workspace.trust.enabled': true, 'security.workspace.trust.startupPrompt': 'never' };
  return openWorkbench(box, { settings });
});

test('in an untrusted workspace the agents show, and nothing is launched', async () => {
  const { box, code } = shared;
  await code.showSidebar();
  await code.row(/^loner, idle/).waitFor();
  for (const title of ['New Agent', 'New Session', 'Start Demo Team', 'Run Command in New Pane...']) {
    await code.command(`Zellij Agents: ${title}`);
    await code.shows(code.notifications, /Nothing is started in Restricted Mode/);
    await code.command('Notifications: Clear All Notifications');
  }
  expect(await box.ask('pane.list')).toHaveLength(2);

  await code.command('Workspaces: Manage Workspace Trust');
  await code.page
    .getByRole('button', { name: /^Trust\b/ })
    .first()
    .click();
  await code.page.locator('.statusbar').getByText('Restricted Mode').waitFor({ state: 'detached' });
  await code.command('View: Close All Editors');
});

test('the walkthrough leads to the doctor, which gives a fix, and to a demo team that comes first in the tree', async () => {
  const { box, code } = shared;
  await code.command('Zellij Agents: Get Started');
  await code.page.getByRole('button', { name: 'Check Set-up' }).waitFor();
  await code.page
    .locator('iframe.webview:right-of(.part.sidebar):visible')
    .contentFrame()
    .frameLocator('#active-frame')
    .getByText('Socket folder')
    .waitFor();
  await code.screenshot('walkthrough');
  await code.page.getByRole('button', { name: 'Check Set-up' }).click();
  const report = code.webview('vscode.markdown-language-features');
  await code.shows(report.locator('body'), /1 thing to fix.*Zellij\s+Version.*template is broken.*Correct line 2/s);
  await code.screenshot('doctor');
  rmSync(path.join(box.project, '.rz'), { recursive: true });
  await code.command('View: Close Editor');

  await code.page.getByText('Try the demo team').click();
  await code.page.getByRole('button', { name: 'Start Demo Team' }).click();
  await code.row(/^coder, needs input/).waitFor();
  await code.shows(code.sidebar.getByRole('tree'), /^demo.*coder.*reviewer.*elsewhere/s);
});

dashboardCases(shared);
logCases(shared);
sessionCases(shared);
runCases(shared);
