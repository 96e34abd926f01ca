import * as vscode from 'vscode';
import { PLANS_FOLDER } from '../../common/paths';
import { commandId } from '../commands/ids';

const GLOB = `**/{${PLANS_FOLDER}/*.yaml,${PLANS_FOLDER}/*.yml,*.plan.yaml,*.plan.yml}`;

export const findPlans = async (): Promise<vscode.Uri[]> =>
  (await vscode.workspace.findFiles(GLOB, '**/{node_modules,.rz/worktrees}/**', 200)).sort((a, b) =>
    a.path.localeCompare(b.path),
  );

/** Ansible has "tasks:" too, but not at the top with prompts in them. */
export const isPlan = (document: vscode.TextDocument): boolean =>
  document.languageId === 'yaml' &&
  (vscode.languages.match({ pattern: GLOB }, document) > 0 ||
    [/^tasks:/m, /^[ -]+id:/m, /^[ -]+prompt:/m].every((pattern) => pattern.test(document.getText())));

export function registerPlanLenses(): vscode.Disposable {
  const provideCodeLenses = (document: vscode.TextDocument) => {
    const lens = (title: string, name: 'runPlan' | 'newJob') =>
      new vscode.CodeLens(new vscode.Range(0, 0, 0, 0), { title, command: commandId(name), arguments: [document.uri] });
    return isPlan(document) ? [lens('$(play) Run', 'runPlan'), lens('Schedule...', 'newJob')] : [];
  };
  return vscode.languages.registerCodeLensProvider({ language: 'yaml', scheme: 'file' }, { provideCodeLenses });
}
