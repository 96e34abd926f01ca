import path from 'node:path';
import * as vscode from 'vscode';
import { RzError } from '../../protocol/errors';
import { pathFrom } from '../../common/paths';
import { codeBlock, count } from '../../common/text';
import type { Messenger } from '../agents/messenger';
import type { Picker } from '../commands/pick';
import { orDismiss, requireTrust } from '../commands/register';
import type { Member, Subject, Team } from '../team';
import { composeMessage, describeLines, excerptFrom, type Attachment } from './attachment';
import { describeFiles, realPathOf } from './files';
import { excerptsOf, sourceOf } from './selection';

const LINES_AROUND_PROBLEM = 3;

interface Context {
  title: string;
  /** In a few words, for the person. */
  what: string;
  chosen?: Subject[];
  instruction?: string;
  attachments: (to: Member) => Attachment[] | Promise<Attachment[]>;
}

/** Sends things from the editor. Text is read before any picker opens, since the person may edit while it shows. */
export class ContextSender {
  constructor(
    private readonly team: Team,
    private readonly picker: Picker,
    private readonly messenger: Messenger,
  ) {}

  async selection(): Promise<void> {
    const editor = vscode.window.activeTextEditor;
    const excerpts = editor ? excerptsOf(editor.document, editor.selections) : [];
    if (!editor || excerpts.length === 0)
      throw new RzError('usage', 'Nothing is selected: select the code to send, then try again.');
    const source = await sourceOf(editor.document);
    await this.send({
      title: 'Send Selection to Agent',
      what: `${path.basename(source.file)}, ${excerpts.map(describeLines).join(' and ')},`,
      attachments: () => excerpts.map((excerpt) => excerptFrom(source, excerpt)),
    });
  }

  /** With none given, the file that is open. */
  async files(given: string[], chosen: Subject[] = []): Promise<void> {
    const open = vscode.window.activeNotebookEditor?.notebook.uri ?? vscode.window.activeTextEditor?.document.uri;
    const files = given.length > 0 ? given : open?.scheme === 'file' ? [open.fsPath] : [];
    const [first] = files;
    if (first === undefined) throw new RzError('usage', 'No saved file is open: choose some in the Explorer.');
    const attachment = await describeFiles(files);
    const what = files.length === 1 ? path.basename(first) : count(files.length, 'file');
    await this.send({ title: 'Send File to Agent', what, chosen, attachments: () => [attachment] });
  }

  /** With none given, those at the cursor. */
  async problems(uri: vscode.Uri | undefined, given: vscode.Diagnostic[] | undefined): Promise<void> {
    const editor = vscode.window.activeTextEditor;
    const document = uri ? await vscode.workspace.openTextDocument(uri) : editor?.document;
    const isAtCursor = ({ range }: vscode.Diagnostic) =>
      editor !== undefined &&
      range.start.line <= editor.selection.end.line &&
      range.end.line >= editor.selection.start.line;
    const problems = given ?? (document ? vscode.languages.getDiagnostics(document.uri).filter(isAtCursor) : []);
    if (!document || problems.length === 0) throw new RzError('usage', 'There is no problem at the cursor.');

    const { start, end } = problems.map(({ range }) => range).reduce((all, range) => all.union(range));
    const around = new vscode.Range(
      Math.max(start.line - LINES_AROUND_PROBLEM, 0),
      0,
      end.line + LINES_AROUND_PROBLEM + 1,
      0,
    );
    const excerpts = excerptsOf(document, [document.validateRange(around)]);
    const source = await sourceOf(document);
    const list: Attachment = (cwd) =>
      problems.map((problem) => describeProblem(pathFrom(cwd, source.file), problem)).join('\n');
    await this.send({
      title: 'Fix with Agent',
      what: `${count(problems.length, 'problem')} in ${path.basename(source.file)}`,
      instruction: problems.length === 1 ? 'Fix this problem.' : 'Fix these problems.',
      attachments: () => [list, ...excerpts.map((excerpt) => excerptFrom(source, excerpt))],
    });
  }

  async diff(repository: vscode.Uri | undefined, chosen: Subject[]): Promise<void> {
    // A repository's own config can make git run a command.
    requireTrust('Git is not run');
    const open = vscode.window.activeTextEditor?.document.uri;
    const isInWorkspace = open?.scheme === 'file' && vscode.workspace.getWorkspaceFolder(open) !== undefined;
    const folder =
      repository?.fsPath ??
      (isInWorkspace ? path.dirname(open.fsPath) : vscode.workspace.workspaceFolders?.[0]?.uri.fsPath);
    if (folder === undefined) throw new RzError('usage', 'No folder is open: open a repository first.');
    const changesFor = async (reader: string | null) =>
      this.team.hub.call('git.diff', { cwd: await realPathOf(folder), reader });
    const { root, diff, untracked } = await changesFor(null);
    if (diff === '' && untracked.length === 0)
      throw new RzError('usage', `Nothing has changed in ${root} since its last commit.`);
    await this.send({
      title: 'Send Git Diff to Agent',
      what: `the changes in ${path.basename(root)}`,
      chosen,
      attachments: async ({ row }) => {
        // Again, now that it is known which folder the paths are read from.
        const now = await changesFor(row.cwd);
        const added = ['New files, which git does not track yet:', ...now.untracked.map((file) => `- ${file}`)];
        return [
          () => now.diff && `The uncommitted changes:\n${codeBlock(now.diff, 'diff')}`,
          () => (now.untracked.length > 0 ? added.join('\n') : ''),
        ];
      },
    });
  }

  async terminalSelection(): Promise<void> {
    const name = vscode.window.activeTerminal?.name;
    const text = name === undefined ? '' : await copiedFromTerminal();
    if (text.trim() === '')
      throw new RzError('usage', 'Nothing is selected in the terminal: select some text there first.');
    await this.send({
      title: 'Send Terminal Selection to Agent',
      what: `${count(text.split('\n').length, 'line')} from the terminal`,
      attachments: () => [() => `From the terminal "${name}":\n${codeBlock(text, 'console')}`],
    });
  }

  private async send({ title, what, chosen = [], instruction: value, attachments }: Context): Promise<void> {
    const to = await this.picker.member(chosen, { title, recent: this.messenger.lastAgent });
    const instruction = orDismiss(
      await vscode.window.showInputBox({
        title: `Send ${what} to ${to.row.title}`,
        placeHolder: 'What should the agent do with it? (optional)',
        value,
        ignoreFocusOut: true,
      }),
    );
    await this.messenger.send([to], composeMessage(instruction, await attachments(to), to.row.cwd));
  }
}

function describeProblem(
  file: string,
  { range: { start }, severity, message, source, code }: vscode.Diagnostic,
): string {
  const origin = [source, typeof code === 'object' ? code.value : code].filter((part) => part !== undefined).join(' ');
  const level = vscode.DiagnosticSeverity[severity].toLowerCase();
  return `${file}:${start.line + 1}:${start.character + 1}: ${level}: ${message}${origin ? ` (${origin})` : ''}`;
}

// An extension can get at a terminal's selection only through the clipboard.
async function copiedFromTerminal(): Promise<string> {
  const { clipboard } = vscode.env;
  const before = await clipboard.readText();
  try {
    await clipboard.writeText('');
    await vscode.commands.executeCommand('workbench.action.terminal.copySelection');
    return (await clipboard.readText()).trimEnd();
  } finally {
    await clipboard.writeText(before);
  }
}
