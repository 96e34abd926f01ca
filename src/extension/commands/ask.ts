import { split } from 'shlex';
import * as vscode from 'vscode';
import { messageOf } from '../../protocol/errors';
import { workspaceFolder } from '../team';
import { orDismiss, withoutLinks } from './register';

/** One that is not blank. */
export async function askText(options: vscode.InputBoxOptions): Promise<string> {
  const validateInput = (text: string) => (text.trim() === '' ? 'Write something first.' : undefined);
  return orDismiss(await vscode.window.showInputBox({ validateInput, ignoreFocusOut: true, ...options }));
}

/** Offers `wanted`, with a number if it is taken. */
export async function askName(title: string, wanted: string, taken: string[] = []): Promise<string> {
  const validateInput = (name: string) => {
    if (name.trim() === '') return 'Enter a name.';
    return taken.includes(name.trim()) ? 'That name is taken: choose another.' : undefined;
  };
  return (await askText({ title, prompt: 'Name', value: freeName(wanted, taken), validateInput })).trim();
}

export function freeName(wanted: string, taken: string[]): string {
  let name = wanted;
  for (let number = 2; taken.includes(name); number++) name = `${wanted}-${number}`;
  return name;
}

/** As words, for a program that no shell runs. */
export async function askCommand(title: string): Promise<string[]> {
  const validateInput = (line: string) => {
    try {
      return split(line).length > 0 ? undefined : 'Enter a command.';
    } catch (error) {
      return messageOf(error);
    }
  };
  return split(await askText({ title, placeHolder: 'aider --model sonnet', validateInput }));
}

export async function askWorkspaceFolder(): Promise<string> {
  if ((vscode.workspace.workspaceFolders?.length ?? 0) <= 1) return workspaceFolder();
  const options = { placeHolder: 'Which folder should it work in?' };
  return orDismiss(await vscode.window.showWorkspaceFolderPick(options)).uri.fsPath;
}

/** One of `choices`, or any other from a file dialog. */
export async function askPath<T extends string | undefined>(
  title: string,
  choices: (vscode.QuickPickItem & { value: T })[],
  other: vscode.OpenDialogOptions & { label: string },
): Promise<T | string> {
  const choice = orDismiss(await vscode.window.showQuickPick([...choices, { label: other.label }], { title }));
  if ('value' in choice) return choice.value;
  return orDismiss((await vscode.window.showOpenDialog({ title, ...other }))?.[0]).fsPath;
}

/** A notification with a button for each action that applies. With any, it resolves when the chosen one has run. */
export async function offer(
  level: 'information' | 'warning' | 'error',
  text: string,
  actions: Record<string, (() => unknown) | false> = {},
): Promise<void> {
  const { showInformationMessage, showWarningMessage, showErrorMessage } = vscode.window;
  const show = { information: showInformationMessage, warning: showWarningMessage, error: showErrorMessage }[level];
  const buttons = Object.entries(actions).flatMap(([title, run]) => (run ? { title, run } : []));
  const choice = show(withoutLinks(text), ...buttons);
  if (buttons.length > 0) await (await choice)?.run();
}

export async function confirm(question: string, detail: string, action: string): Promise<void> {
  orDismiss(await vscode.window.showWarningMessage(question, { modal: true, detail }, action));
}
