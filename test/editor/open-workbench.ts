// Real VS Code: code-server with the packaged extension, in Chromium.
import path from 'node:path';
import { createInterface } from 'node:readline';
import { chromium } from 'playwright-core';
import { expect } from 'vitest';
import { addressIn, codeServerOffline, editorProfile } from '../setup/editors.mjs';
import { tools } from '../support/tools';
import { installHelper } from './helper-extension';
import { Workbench } from './workbench';

const testSettings = {
  'security.workspace.trust.enabled': false,
  'terminal.integrated.gpuAcceleration': 'off',
  'workbench.colorTheme': 'Dark Modern',
  'workbench.tips.enabled': false,
  // With no graphics card, each frame of an animation takes the processor from the programs under test.
  'workbench.reduceMotion': 'on',
  'editor.cursorBlinking': 'solid',
  'editor.minimap.enabled': false,
  'git.enabled': false,
  'remote.autoForwardPorts': false,
  // This keeps it from starting, which takes seconds of the processor for a JavaScript file.
  'remote.extensionKind': { 'vscode.typescript-language-features': ['ui'] },
  'files.autoSave': 'off',
  'workbench.editor.useModal': 'off',
  // A notification would cover what a test clicks on.
  'zellijAgents.notifications.needsInput': false,
  'zellijAgents.notifications.replies': false,
  'zellijAgents.notifications.problems': false,
  'window.autoDetectColorScheme': false,
};

/** With `hasChat`, the editor's own chat is on, and has a scripted model. */
export async function openWorkbench(box, { settings = {}, hasChat = false } = {}) {
  keepPathInLoginShells(box);
  const helper = await installHelper(box, { hasChat });
  const allSettings = { ...testSettings, 'chat.disableAIFeatures': !hasChat, ...settings };
  const codeServer = [tools.codeServer, ...editorProfile(path.join(box.folder, 'editor'), allSettings)];
  const options = { env: { ...codeServerOffline.env, ...helper.env } };
  const installed = await box.run(tools.node, [...codeServer, '--install-extension', tools.vsix], options);
  expect(installed).toMatchObject({ exitCode: 0 });

  const serving = ['--auth', 'none', '--bind-addr', '127.0.0.1:0', box.project];
  const server = box.run(tools.node, [...codeServer, ...codeServerOffline.args, ...serving], options);
  const [address, page] = await Promise.all([firstLineWith(server, addressIn), openBrowser(box)]);
  const workbench = new Workbench(page, helper, allSettings);
  await page.goto(address);
  await workbench.untilLoaded();
  return workbench;
}

/** The extension host takes its PATH from a login shell, and /etc/profile resets it. */
export function keepPathInLoginShells(box) {
  box.write('home/.bash_profile', `export PATH='${box.env.PATH}'\n`);
}

/** The first thing that `find` finds in a line of the program's output. */
export function firstLineWith(program, find) {
  return new Promise((resolve, reject) => {
    createInterface({ input: program.stdout }).on('line', (line) => find(line) && resolve(find(line)));
    void program.then(({ stderr }) => reject(new Error(`code-server ended: ${stderr}`)));
  });
}

/** A page in a fresh profile, the size of a small laptop's screen. */
export async function openBrowser(box) {
  const quiet = ['--disable-gpu', '--disable-background-networking', '--disable-component-update'];
  const browser = await chromium.launch({ executablePath: tools.chromium, args: quiet, env: box.env });
  box.cleanups.push(() => browser.close());
  // Otherwise code-server compresses all of the workbench for each window.
  const extraHTTPHeaders = { 'accept-encoding': 'identity' };
  const page = await browser.newPage({ viewport: { width: 1280, height: 800 }, extraHTTPHeaders });
  await page.context().grantPermissions(['clipboard-read', 'clipboard-write']);
  page.setDefaultTimeout(30_000);
  await page.addInitScript(stopSpinners);
  return page;
}

/** Runs in each frame of the page. */
function stopSpinners() {
  const sheet = new globalThis.CSSStyleSheet();
  sheet.replaceSync('.codicon, .codicon::before, .progress-bit { animation: none !important }');
  globalThis.document.adoptedStyleSheets.push(sheet);
}
