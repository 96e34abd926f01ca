import * as vscode from 'vscode';
import { messageOf, RzError, traceOf, type ErrorCode } from '../../protocol/errors';
import type { Subject } from '../team';
import { commandId, commandNames, type CommandName } from './ids';

/** `chosen` holds the tree rows that it was run on, and is empty from the palette. `args` is what it was called with. */
export type Command = (chosen: Subject[], args: unknown[]) => unknown;

export type Report = (error: unknown) => void;

/** Thrown when the person backs out of a picker. It is not reported. */
export class Dismissed extends Error {}

export function orDismiss<T>(answer: T | undefined): T {
  if (answer === undefined) throw new Dismissed();
  return answer;
}

export function requireTrust(what = 'Nothing is started'): void {
  if (vscode.workspace.isTrusted) return;
  throw new RzError('refused', `${what} in Restricted Mode: trust the workspace with "Manage Workspace Trust" first.`);
}

export function registerCommands(commands: Record<CommandName, Command>, report: Report): vscode.Disposable {
  const register = (name: CommandName) =>
    vscode.commands.registerCommand(commandId(name), async (...args: unknown[]) => {
      const [clicked, selected] = args;
      const rows: unknown[] = Array.isArray(selected) && selected.length > 0 ? selected : [clicked];
      try {
        await commands[name](rows.filter(isSubject), args);
      } catch (error) {
        report(error);
      }
    });
  return vscode.Disposable.from(...commandNames.map(register));
}

/** Runs one of our own commands. It reports its errors itself, so this does not fail. */
export async function execute(name: CommandName, ...args: unknown[]): Promise<void> {
  await vscode.commands.executeCommand(commandId(name), ...args);
}

const openSetting = () => vscode.commands.executeCommand('workbench.action.openSettings', 'zellijAgents.zellijPath');

const remedies: Partial<Record<ErrorCode, { title: string; run: () => unknown }>> = {
  'no-zellij': { title: 'Set Path', run: openSetting },
  'zellij-too-old': { title: 'Set Path', run: openSetting },
  'no-session': { title: 'New Session', run: () => execute('newSession') },
  'unknown-target': { title: 'New Agent', run: () => execute('newAgent') },
};

/** One sentence for the person, and the stack for the log. */
export function errorReporter(log: vscode.LogOutputChannel): Report {
  return (error) => {
    if (error instanceof Dismissed) return;
    log.error(traceOf(error));
    const remedy = (error instanceof RzError && remedies[error.code]) || {
      title: 'Show Log',
      run: () => execute('showLog'),
    };
    void vscode.window.showErrorMessage(withoutLinks(messageOf(error)), remedy).then((choice) => choice?.run());
  };
}

/** A notification turns `[text](command:...)` into a button, and ours quote names that agents chose. */
export const withoutLinks = (text: string): string => text.replaceAll('](', '] (');

const isSubject = (value: unknown): value is Subject =>
  typeof value === 'object' && value !== null && 'session' in value;
