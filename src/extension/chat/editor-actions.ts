import { homedir } from 'node:os';
import path from 'node:path';
import * as vscode from 'vscode';
import { RzError } from '../../protocol/errors';
import { workspaceFolder } from '../team';

interface Place {
  path: string;
  /** Counted from 1. */
  line: number;
  column: number;
}

/** What a chat does in the person's editors. */
export class EditorActions implements vscode.Disposable {
  /** A chat in a tab hides the editor that the person was in, and with it its cursor. */
  private last: Pick<vscode.TextEditor, 'document' | 'viewColumn'> | undefined = vscode.window.activeTextEditor;
  private readonly subscription = vscode.window.onDidChangeActiveTextEditor((editor) => {
    if (editor?.viewColumn !== undefined) this.last = editor;
  });

  async openFile(place: Place, cwd: string | null | undefined): Promise<void> {
    const file = vscode.Uri.file(path.resolve(cwd ?? workspaceFolder(), place.path.replace(/^~(?=\/)/, homedir())));
    const stats = await vscode.workspace.fs.stat(file).then(undefined, () => undefined);
    if (!stats) throw new RzError('missing-folder', `There is no file ${file.fsPath}.`);
    if (stats.type & vscode.FileType.Directory)
      return void (await vscode.commands.executeCommand('revealInExplorer', file));
    const position = new vscode.Position(Math.max(place.line - 1, 0), Math.max(place.column - 1, 0));
    await vscode.commands.executeCommand('vscode.open', file, { selection: new vscode.Range(position, position) });
  }

  async insertAtCursor(text: string): Promise<void> {
    const { document, viewColumn } = vscode.window.activeTextEditor ?? this.last ?? {};
    if (!document || document.isClosed) throw new RzError('usage', 'No file is open: put the cursor in one first.');
    const editor = await vscode.window.showTextDocument(document, viewColumn);
    const wasInserted = await editor.edit((edit) =>
      editor.selections.forEach((selection) => edit.replace(selection, text)),
    );
    if (!wasInserted) throw new RzError('refused', `${path.basename(document.fileName)} cannot be edited.`);
  }

  dispose(): void {
    this.subscription.dispose();
  }
}
