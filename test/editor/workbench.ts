// Real VS Code: code-server with the packaged extension, in Chromium, driven as a person would.
import { mkdirSync } from 'node:fs';
import path from 'node:path';
import { createInterface } from 'node:readline';
import axe from 'axe-core';
import { chromium } from 'playwright-core';
import { expect } from 'vitest';
import { addressIn, codeServerOffline, editorProfile } from '../setup/editors.mjs';
import { root, tools } from '../support/tools';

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
  'files.autoSave': 'off',
  'workbench.editor.useModal': 'off',
  // A notification would cover what other tests click on.
  'zellijAgents.notifications.needsInput': false,
  'zellijAgents.notifications.replies': false,
  'zellijAgents.notifications.problems': false,
  'window.autoDetectColorScheme': false,
};

export async function openWorkbench(box, { settings = {}, extensions = [] } = {}) {
  // The extension host takes its PATH from a login shell, and /etc/profile resets it.
  box.write('home/.bash_profile', `export PATH='${box.env.PATH}'\n`);
  const folder = path.join(box.folder, 'editor');
  const codeServer = [tools.codeServer, ...editorProfile(folder, { ...testSettings, ...settings })];
  const options = { env: codeServerOffline.env };
  const installs = [tools.vsix, ...extensions].flatMap((vsix) => ['--install-extension', vsix]);
  expect(await box.run(tools.node, [...codeServer, ...installs], options)).toMatchObject({ exitCode: 0 });

  const server = box.run(
    tools.node,
    [...codeServer, ...codeServerOffline.args, '--auth', 'none', '--bind-addr', '127.0.0.1:0', box.project],
    options,
  );
  const address = await new Promise((resolve, reject) => {
    createInterface({ input: server.stdout }).on('line', (line) => addressIn(line) && resolve(addressIn(line)));
    void server.then(({ stderr }) => reject(new Error(`code-server ended: ${stderr}`)));
  });

  const quiet = ['--disable-gpu', '--disable-background-networking', '--disable-component-update'];
  const browser = await chromium.launch({ executablePath: tools.chromium, args: quiet, env: box.env });
  box.cleanups.push(() => browser.close());
  const page = await browser.newPage({ viewport: { width: 1360, height: 860 } });
  await page.context().grantPermissions(['clipboard-read', 'clipboard-write']);
  page.setDefaultTimeout(30_000);
  await page.addInitScript(stopSpinners);
  const workbench = new Workbench(page);
  await page.goto(address);
  await workbench.untilLoaded();
  return workbench;
}

/** Runs in each frame of the page. */
function stopSpinners() {
  const sheet = new globalThis.CSSStyleSheet();
  sheet.replaceSync('.codicon, .codicon::before, .progress-bit { animation: none !important }');
  globalThis.document.adoptedStyleSheets.push(sheet);
}

/** Runs in the page. While VS Code redraws a row, a command from a row below it comes without that row. */
function untilTreeRests(row) {
  const tree = row.closest('.customview-tree');
  if (!tree) return undefined;
  return new Promise((resolve) => {
    // VS Code holds a tree's changes back for 200 ms.
    const rested = () => setTimeout(resolve, 500);
    let timer = rested();
    new globalThis.MutationObserver(() => {
      clearTimeout(timer);
      timer = rested();
    }).observe(tree, { subtree: true, childList: true });
    // That of a run may never rest.
    setTimeout(resolve, 3000);
  });
}

class Workbench {
  constructor(page) {
    this.page = page;
    this.sidebar = page.locator('.part.sidebar');
    this.statusBar = page.locator('[id="zellij-agents.zellij-agents.zellijAgents.status"]');
    this.chat = page.locator('iframe.webview:left-of(.part.editor)').contentFrame().frameLocator('#active-frame');
    this.terminal = page.locator('.terminal-wrapper.active .xterm-rows');
    this.editor = page.locator('.editor-instance .view-lines');
    this.notifications = page.locator('.notifications-toasts');
    this.quickInput = page.locator('.quick-input-widget');
  }

  async untilLoaded() {
    await this.page.getByRole('tab', { name: /^Zellij Agents/ }).waitFor({ timeout: 90_000 });
  }

  async reload() {
    await Promise.all([this.page.waitForEvent('load'), this.command('Developer: Reload Window')]);
    await this.untilLoaded();
  }

  async showSidebar() {
    const tab = this.page.getByRole('tab', { name: /^Zellij Agents/ });
    if ((await tab.getAttribute('aria-expanded')) !== 'true') await tab.click();
  }

  command(title) {
    return this.quickAccess(`>${title}`, title);
  }

  /** A file that was made just now is found only by its full path. */
  async openFile(file) {
    const name = path.basename(file);
    await this.quickAccess(file, name);
    await this.page.getByRole('tab', { name: new RegExp(`^${name}`) }).waitFor();
    await this.editor.waitFor();
  }

  // By the mouse, since a terminal or a webview with the focus may take the keys.
  async quickAccess(text, label) {
    const opener = this.page.locator('.command-center');
    // A view that finishes loading takes the focus, which closes the box. The person would open it again.
    const isOffered = async () => {
      if (await opener.isVisible()) await opener.click();
      await this.quickInput.locator('input[type=text]').fill(text, { timeout: 3000 });
      await this.choice(label).click({ timeout: 5000 });
      return true;
    };
    await expect.poll(isOffered, { message: `${label} in the quick access` }).toBe(true);
  }

  choice(label) {
    return this.quickInput
      .locator('.monaco-list-row')
      .filter({ has: this.page.getByText(label, { exact: true }) })
      .first();
  }

  pick(label) {
    return this.choice(label).click();
  }

  /** Answers the input box with this title; with no text, accepts what it offers. */
  async answer(title, text) {
    await this.quickInput.locator('.quick-input-title').filter({ hasText: title }).waitFor();
    const input = this.quickInput.locator('input[type=text]');
    if (text !== undefined) await input.fill(text);
    await input.press('Enter');
  }

  /** The page of the editor tab that is in front, which belongs to this extension. */
  webview(extension) {
    return this.page
      .locator(`iframe.webview[src*="extensionId=${extension}"]:right-of(.part.sidebar):visible`)
      .contentFrame()
      .frameLocator('#active-frame');
  }

  row(name) {
    return this.sidebar.getByRole('treeitem', { name });
  }

  async contextMenu(target, item, position) {
    await target.evaluate(untilTreeRests);
    await this.pointAtMenuItem(target, item, position);
    // A menu ignores clicks for a moment after it opens, but not keys.
    await this.page.keyboard.press('Enter');
  }

  /** The items of the context menu that has `item`. */
  async menuWith(target, item) {
    await this.pointAtMenuItem(target, item);
    const items = await this.page.locator('.monaco-menu .action-label').allInnerTexts();
    await this.page.keyboard.press('Escape');
    return items;
  }

  async pointAtMenuItem(target, item, position) {
    // A menu closes when something else takes the focus, as an editor does that is still opening.
    const isFocused = async () => {
      if (await this.page.locator('.monaco-menu').first().isVisible()) await this.page.keyboard.press('Escape');
      await target.click({ button: 'right', position, timeout: 5000 });
      await this.page.getByRole('menuitem', { name: item }).first().hover({ timeout: 3000 });
      await this.page.locator('.monaco-menu .action-item.focused').filter({ hasText: item }).waitFor({ timeout: 3000 });
      return true;
    };
    await expect.poll(isFocused, { message: `${item} in the menu` }).toBe(true);
  }

  async raisePanel(pixels) {
    await this.terminal.waitFor();
    const { x, y } = await this.page.locator('.part.panel').boundingBox();
    const sashes = await Promise.all(
      (await this.page.locator('.monaco-sash.horizontal').all()).map((sash) => sash.boundingBox()),
    );
    const sash = sashes.find((other) => other && Math.abs(other.y - y) < 12 && other.x + other.width > x + 300);
    await this.page.mouse.move(x + 300, sash.y + sash.height / 2);
    await this.page.mouse.down();
    await this.page.mouse.move(x + 300, sash.y - pixels, { steps: 3 });
    await this.page.mouse.up();
    await this.page.mouse.move(0, 0);
  }

  async confirm(button) {
    await this.page.locator('.monaco-dialog-box').getByRole('button', { name: button, exact: true }).click();
  }

  /** Waits until the element's text, with plain spaces, matches. */
  async shows(locator, pattern) {
    await expect
      .poll(async () => (await locator.allInnerTexts()).join('\n').replaceAll('\u00a0', ' '))
      .toMatch(pattern);
  }

  /** Changes the person's settings in the editor, since code-server does not watch their file. */
  async configure(box, settings) {
    const read = () => JSON.parse(box.read('editor/user-data/User/settings.json'));
    const text = JSON.stringify({ ...read(), ...settings }, null, 1);
    await this.command('Preferences: Open User Settings (JSON)');
    await this.page.locator('.editor-instance[data-mode-id=jsonc] .monaco-editor').click();
    await this.page.evaluate((pasted) => navigator.clipboard.writeText(pasted), text);
    for (const key of ['Control+a', 'Control+v']) await this.page.keyboard.press(key);
    await this.page.locator('.tab.active.dirty').waitFor();
    await this.page.keyboard.press('Control+s');
    await this.page.locator('.tab.active.dirty').waitFor({ state: 'detached' });
    await this.command('View: Close Editor');
  }

  async useTheme(name) {
    await this.command('Preferences: Color Theme');
    await this.quickInput.getByPlaceholder(/Color Theme/).fill(name);
    await this.pick(name);
  }

  /** What axe finds wrong in a webview that lies on this part of the workbench. */
  async accessibilityFaults(webview, part = 'editor') {
    const body = webview.locator('body');
    await (await (await body.elementHandle()).ownerFrame()).evaluate(axe.source);
    return body.evaluate(async ({ parentElement: page }, behind) => {
      // The page is transparent, and axe cannot look through a frame.
      page.style.background = `var(--vscode-${behind}-background)`;
      // A view is part of the workbench's page, and has no heading of its own. A terminal's colours are its program's.
      const rules = { 'page-has-heading-one': { enabled: false } };
      const { violations } = await globalThis.axe.run({ exclude: ['.styled-text'] }, { rules });
      return violations.flatMap(({ id, nodes }) =>
        nodes.map(({ html, failureSummary }) => `${id}: ${html.slice(0, 120)} ${failureSummary}`),
      );
    }, part);
  }

  async screenshot(name) {
    const folder = path.join(root, 'test-results', 'screenshots');
    mkdirSync(folder, { recursive: true });
    await this.page.screenshot({ path: path.join(folder, `${name}.png`) });
  }
}
