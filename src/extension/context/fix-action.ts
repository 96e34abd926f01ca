import * as vscode from 'vscode';
import { commandId } from '../commands/ids';
import type { Team } from '../team';

/** Offers "Fix with Agent" on errors and warnings, while there is an agent to ask. */
export function registerFixAction(team: Team): vscode.Disposable {
  const kind = vscode.CodeActionKind.QuickFix;
  const provideCodeActions = (document: vscode.TextDocument, _: vscode.Range, context: vscode.CodeActionContext) => {
    const problems = context.diagnostics.filter(({ severity }) => severity <= vscode.DiagnosticSeverity.Warning);
    if (problems.length === 0 || team.agents.length === 0) return [];
    const action = new vscode.CodeAction('Fix with Agent', kind);
    action.diagnostics = problems;
    action.command = { title: action.title, command: commandId('fixWithAgent'), arguments: [document.uri, problems] };
    return [action];
  };
  return vscode.languages.registerCodeActionsProvider('*', { provideCodeActions }, { providedCodeActionKinds: [kind] });
}
