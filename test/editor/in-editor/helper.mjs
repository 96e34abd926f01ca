// An extension beside ours. It does for a test what is not under test, such as closing editors, and runs the suite.
import { rmSync } from 'node:fs';
import { createServer } from 'node:http';
import { json } from 'node:stream/consumers';
import * as vscode from 'vscode';
import { registerScriptedChat } from './scripted-chat.mjs';
import { run } from './suite.mjs';

const { executeCommand } = vscode.commands;
const openTabs = () => vscode.window.tabGroups.all.flatMap(({ tabs }) => tabs);

const actions = {
  runSuite: run,
  execute: executeCommand,
  openFile: (file) => executeCommand('vscode.open', vscode.Uri.file(file), { preview: false }),

  /** A setting that is null is removed. */
  async configure(settings) {
    for (const [key, value] of Object.entries(settings)) {
      const configuration = vscode.workspace.getConfiguration();
      if ((configuration.inspect(key).globalValue ?? null) === value) continue;
      await configuration.update(key, value ?? undefined, vscode.ConfigurationTarget.Global);
    }
  },

  async closeEverything() {
    for (const terminal of vscode.window.terminals) terminal.dispose();
    await executeCommand('workbench.action.closeQuickOpen');
    while (openTabs().some(({ isDirty }) => isDirty))
      await executeCommand('workbench.action.revertAndCloseActiveEditor');
    await executeCommand('workbench.action.closeAllEditors');
    await executeCommand('workbench.action.closePanel');
  },
};

export async function activate({ extension }) {
  if (extension.packageJSON.contributes) await registerScriptedChat();
  const server = createServer(async (request, response) => {
    const { action, args } = await json(request);
    try {
      await actions[action](...args);
      response.end('done');
    } catch (error) {
      response.end(error.stack);
    }
  });
  // The one from before a reload is still there.
  rmSync(process.env.HELPER_SOCKET, { force: true });
  server.listen(process.env.HELPER_SOCKET);
}
