import * as vscode from 'vscode';
import type { Command } from '../commands/register';
import type { ContextSender } from './context-sender';

const asUri = (value: unknown) => (value instanceof vscode.Uri ? value : undefined);

/** Each menu passes what it was opened on in a way of its own. */
export const contextCommands = (sender: ContextSender) =>
  ({
    sendSelection: () => sender.selection(),
    sendFiles: (chosen, [clicked, selected]) => {
      const uris: unknown[] = Array.isArray(selected) && selected.length > 0 ? selected : [clicked];
      return sender.files(
        uris.flatMap((uri) => asUri(uri)?.fsPath ?? []),
        chosen,
      );
    },
    fixWithAgent: (_, [uri, problems]) =>
      sender.problems(asUri(uri), Array.isArray(problems) ? (problems as vscode.Diagnostic[]) : undefined),
    sendGitDiff: (chosen, [repository]) =>
      sender.diff(asUri((repository as Partial<vscode.SourceControl> | undefined)?.rootUri), chosen),
    sendTerminalSelection: () => sender.terminalSelection(),
  }) satisfies Record<string, Command>;
