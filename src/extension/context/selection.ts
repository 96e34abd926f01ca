import * as vscode from 'vscode';
import type { Excerpt, Source } from './attachment';
import { realPathOf } from './files';

/** A side of a diff, or a notebook's cell, is a document of its own, whose text is not that of the file on disk. */
export async function sourceOf(document: vscode.TextDocument): Promise<Source> {
  const { uri, languageId: language } = document;
  const cell = vscode.workspace.notebookDocuments
    .flatMap((notebook) => notebook.getCells())
    .find((other) => other.document === document);
  const { uri: whole, isDirty, isUntitled } = cell?.notebook ?? document;
  const isOtherVersion = !isUntitled && whole.scheme !== 'file';
  const remark = isOtherVersion ? versionOf(uri) : isDirty ? 'with unsaved changes' : undefined;
  return { file: await realPathOf(whole.fsPath), language, cell: cell && cell.index + 1, remark };
}

export function excerptsOf(document: vscode.TextDocument, ranges: readonly vscode.Range[]): Excerpt[] {
  return ranges
    .filter((range) => !range.isEmpty)
    .sort((a, b) => a.start.compareTo(b.start))
    .map(({ start, end }) => {
      // Selecting whole lines leaves the cursor at the start of the next one.
      const last = end.character === 0 ? document.lineAt(end.line - 1).range.end : end;
      return {
        text: document.getText(new vscode.Range(start, last)),
        firstLine: start.line + 1,
        lastLine: last.line + 1,
      };
    });
}

function versionOf({ scheme, query }: vscode.Uri): string {
  if (scheme !== 'git') return 'not the text on disk';
  const ref = /"ref":"([^"]*)"/.exec(query)?.[1];
  return ref && !ref.startsWith('~') ? `as it is in git at ${ref}` : 'as it is in git, before the changes';
}
