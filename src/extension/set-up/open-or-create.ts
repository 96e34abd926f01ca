import * as vscode from 'vscode';

export async function openOrCreate(path: string, template: string): Promise<void> {
  const file = vscode.Uri.file(path);
  await vscode.workspace.fs
    .stat(file)
    .then(undefined, () => vscode.workspace.fs.writeFile(file, Buffer.from(template)));
  await vscode.window.showTextDocument(file);
}
