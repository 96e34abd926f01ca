// Runs inside the extension host, for what only the editor's API can show. in-editor.test.ts launches it.
import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import * as vscode from 'vscode';

async function eventually(look) {
  for (let tries = 0; tries < 300; tries++) {
    const found = await look();
    if (found) return found;
    await sleep(100);
  }
  assert.fail(`Never true: ${look}`);
}

export async function run() {
  const extension = vscode.extensions.getExtension('zellij-agents.zellij-agents');
  await extension.activate();
  const registered = (await vscode.commands.getCommands()).filter((id) => /^zellijAgents\.\w+$/.test(id));
  assert.deepEqual(registered.sort(), extension.packageJSON.contributes.commands.map(({ command }) => command).sort());

  const file = vscode.Uri.joinPath(vscode.workspace.workspaceFolders[0].uri, 'team.rzlog');
  const good = '@@RZ:{"id":"1","from":"coder","kind":{"kind":"chat","body":{"text":"two\\nlines"}},"ts":1}';
  await vscode.workspace.fs.writeFile(file, Buffer.from(`${good}\n@@RZ:{"id":"2"}\n`));
  const { document } = await vscode.window.showTextDocument(file);
  assert.equal(document.languageId, 'rz-log');

  const problem = await eventually(() => vscode.languages.getDiagnostics(file)[0]);
  assert.equal(problem.range.start.line, 1);
  assert.match(problem.message, /from/);
  const hover = await eventually(
    async () =>
      (await vscode.commands.executeCommand('vscode.executeHoverProvider', file, new vscode.Position(0, 9)))[0],
  );
  assert.match(hover.contents[0].value, /coder.*two\s+> lines/s);
}
