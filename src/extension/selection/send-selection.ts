import { realpath } from 'node:fs/promises';
import path from 'node:path';
import * as vscode from 'vscode';
import { RzError } from '../../protocol/errors';
import type { Messenger } from '../agents/messenger';
import type { Picker } from '../commands/pick';
import { orDismiss } from '../commands/register';
import { describeLines, selectionMessage, type Excerpt } from './excerpt';

export async function sendSelection(picker: Picker, messenger: Messenger): Promise<void> {
  const editor = vscode.window.activeTextEditor;
  // Read before any picker opens, since the person may edit while it shows.
  const excerpts = editor ? excerptsOf(editor) : [];
  if (!editor || excerpts.length === 0)
    throw new RzError('usage', 'Nothing is selected: select the code to send, then try again.');
  const { fileName, languageId: language, isDirty: unsaved } = editor.document;

  const to = await picker.member([], { title: 'Send Selection to Agent', recent: messenger.lastAgent });
  const instruction = orDismiss(
    await vscode.window.showInputBox({
      title: `Send ${path.basename(fileName)}, ${excerpts.map(describeLines).join(' and ')}, to ${to.row.title}`,
      placeHolder: 'What should the agent do with it? (optional)',
      ignoreFocusOut: true,
    }),
  );
  // An agent's folder has its links resolved, so the file's must be too.
  const file = path.isAbsolute(fileName) ? await realpath(fileName).catch(() => fileName) : fileName;
  await messenger.send([to], selectionMessage(instruction, { file, language, unsaved }, excerpts, to.row.cwd));
}

function excerptsOf({ document, selections }: vscode.TextEditor): Excerpt[] {
  return selections
    .filter((selection) => !selection.isEmpty)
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
