// A window of VS Code, driven as a person would.
import { mkdirSync } from 'node:fs';
import path from 'node:path';
import axe from 'axe-core';
import { expect } from 'vitest';
import { root } from '../support/tools';

const themes = { light: 'Light Modern', 'high-contrast': 'Default High Contrast', dark: 'Dark Modern' };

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

export class Workbench {
  // Our own commands change the first.
  changedSettings = new Set(['zellijAgents.tree.groupBy']);

  constructor(page, helper, firstSettings) {
    this.page = page;
    this.helper = helper;
    this.firstSettings = firstSettings;
    this.sidebar = page.locator('.part.sidebar');
    this.statusBar = page.locator('[id="zellij-agents.zellij-agents.zellijAgents.status"]');
    this.chat = page.locator('iframe.webview:left-of(.part.editor)').contentFrame().frameLocator('#active-frame');
    this.composer = this.chat.getByRole('textbox', { name: 'Message', exact: true });
    this.terminal = page.locator('.terminal-wrapper.active .xterm-rows');
    this.editor = page.locator('.editor-instance .view-lines');
    this.notifications = page.locator('.notifications-toasts');
    this.warning = page.locator('.monaco-dialog-box');
    this.quickInput = page.locator('.quick-input-widget');
  }

  async untilLoaded() {
    await this.helper.untilReady();
    await this.page.getByRole('tab', { name: /^Zellij Agents/ }).waitFor();
  }

  async reload() {
    this.helper.forget();
    await Promise.all([this.page.waitForEvent('load'), this.command('Developer: Reload Window')]);
    await this.untilLoaded();
  }

  /** Runs a command by its id, with no palette. It is for VS Code's own commands, and ours go through `command`. */
  execute(id) {
    return this.helper.call('execute', id);
  }

  clearNotifications() {
    return this.execute('notifications.clearAll');
  }

  configure(settings) {
    for (const key of Object.keys(settings)) this.changedSettings.add(key);
    return this.helper.call('configure', settings);
  }

  /** Closes and undoes all that a test has left in the window. */
  async clear() {
    await this.moveMouseAway();
    await this.helper.call('closeEverything');
    await this.execute('zellijAgents.clearFilter');
    const first = [...this.changedSettings].map((key) => [key, this.firstSettings[key] ?? null]);
    await this.configure(Object.fromEntries(first));
  }

  async showSidebar() {
    const tab = this.page.getByRole('tab', { name: /^Zellij Agents/ });
    if ((await tab.getAttribute('aria-expanded')) !== 'true') await tab.click();
  }

  /** Opens these views of our sidebar, and folds the others. */
  async showViews(...names) {
    await this.showSidebar();
    for (const name of new Set([...names, 'Agents', 'Runs', 'Chat'])) {
      const header = this.sidebar.locator(`.pane-header[aria-label="${name} Section"]`);
      if ((await header.getAttribute('aria-expanded')) !== String(names.includes(name))) await header.press('Enter');
    }
  }

  async openChatWith(name) {
    await this.row(new RegExp(`^${name},`)).click();
    await this.moveMouseAway();
    await this.chat.getByPlaceholder(`Message ${name}`).waitFor();
  }

  card(name, page = this.chat) {
    return page.getByRole('region', { name: `${name} needs input` });
  }

  async say(text) {
    await this.composer.fill(text);
    await this.composer.press('Enter');
  }

  /** The tooltip of a row that it rests on would cover the next thing to click. */
  moveMouseAway() {
    return this.page.mouse.move(0, 0);
  }

  async press(...keys) {
    for (const key of keys) await this.page.keyboard.press(key);
  }

  /** Runs one of our commands from the palette, and picks from the lists that follow. */
  async run(title, ...choices) {
    await this.command(`Zellij Agents: ${title}`);
    for (const choice of choices) await this.pick(choice);
  }

  async openFile(file) {
    await this.moveMouseAway();
    await this.helper.call('openFile', file);
  }

  // By the mouse, since a terminal or a webview with the focus may take the keys.
  async command(title) {
    const opener = this.page.locator('.command-center');
    // A view that finishes loading takes the focus, which closes the box. The person would open it again.
    const isOffered = async () => {
      if (await opener.isVisible()) await opener.click();
      await this.quickInput.locator('input[type=text]').fill(`>${title}`, { timeout: 3000 });
      await this.choice(title).click({ timeout: 5000 });
      return true;
    };
    await expect.poll(isOffered, { message: `${title} in the palette` }).toBe(true);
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
  webview(extension = 'zellij-agents.zellij-agents') {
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

  async confirm(button) {
    await this.warning.getByRole('button', { name: button, exact: true }).click();
  }

  /** Waits until the element's text, with plain spaces, matches. */
  async shows(locator, pattern) {
    await expect
      .poll(async () => (await locator.allInnerTexts()).join('\n').replaceAll('\u00a0', ' '))
      .toMatch(pattern);
  }

  async useTheme(kind, ...webviews) {
    await this.configure({ 'workbench.colorTheme': themes[kind] });
    for (const webview of webviews) await webview.locator(`body.vscode-${kind}`).waitFor();
  }

  /** The names of the card's controls that the person would have to scroll to. */
  controlsOutOfView(card) {
    return card.locator('button:visible, input, textarea').evaluateAll(
      (controls) =>
        new Promise((resolve) => {
          const observer = new globalThis.IntersectionObserver((entries) => {
            observer.disconnect();
            const cut = entries.filter(({ intersectionRatio }) => intersectionRatio < 0.95);
            resolve(cut.map(({ target }) => target.ariaLabel ?? target.textContent));
          });
          for (const control of controls) observer.observe(control);
        }),
    );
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
