import * as vscode from 'vscode';
import type { Report } from '../commands/register';
import type { Team } from '../team';

const zellijPath = () =>
  vscode.workspace.getConfiguration('zellijAgents').get<string>('zellijPath')?.trim() || undefined;

export const lookForZellij = (team: Team): Promise<unknown> =>
  team.hub.call('hub.refresh', { zellij_path: zellijPath() });

/** Tells the hub what only the editor knows: where the person says Zellij is, and which folders they trust. */
export function registerHubSettings(team: Team, log: vscode.LogOutputChannel, report: Report): vscode.Disposable {
  const shareTrust = () => {
    for (const { uri } of vscode.workspace.workspaceFolders ?? []) {
      team.hub
        .call('folder.trust', { folder: uri.fsPath, trusted: vscode.workspace.isTrusted })
        .catch((error: Error) => log.warn(error.message));
    }
  };
  return vscode.Disposable.from(
    team.onDidConnect(() => {
      shareTrust();
      if (zellijPath() !== undefined) lookForZellij(team).catch(report);
    }),
    vscode.workspace.onDidGrantWorkspaceTrust(shareTrust),
    vscode.workspace.onDidChangeWorkspaceFolders(shareTrust),
    vscode.workspace.onDidChangeConfiguration((change) => {
      if (change.affectsConfiguration('zellijAgents.zellijPath')) lookForZellij(team).catch(report);
    }),
  );
}
