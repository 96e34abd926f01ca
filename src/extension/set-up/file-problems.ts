import path from 'node:path';
import * as vscode from 'vscode';
import type { FileProblem } from '../../protocol/model';
import { zellijConfigFolder } from '../../common/paths';
import { workspaceFolder, type Team } from '../team';

const SETTLE_MS = 200;

/** Shows the mistakes in config, bookmark, role and plan files in Problems, as the files change. */
export function registerFileProblems(team: Team, log: vscode.LogOutputChannel): vscode.Disposable {
  const diagnostics = vscode.languages.createDiagnosticCollection('zellijAgents');
  const check = async () => {
    const folders = vscode.workspace.workspaceFolders?.map(({ uri }) => uri.fsPath) ?? [workspaceFolder()];
    const found = await Promise.all(folders.map((cwd) => team.hub.call('config.check', { cwd })));
    // The person's own files apply in every folder.
    const problems = new Map(found.flat().map((problem) => [JSON.stringify(problem), problem]));
    diagnostics.clear();
    diagnostics.set([...problems.values()].map((problem) => [vscode.Uri.file(problem.file), [diagnosticOf(problem)]]));
  };
  let timer: NodeJS.Timeout | undefined;
  const checkSoon = () => {
    clearTimeout(timer);
    timer = setTimeout(() => void check().catch((error: Error) => log.warn(error.message)), SETTLE_MS);
  };

  const zellij = zellijConfigFolder(process.env);
  const watchers = [
    '**/.rz/*.yaml',
    '**/{.rz,.automaton}/roles/*.md',
    '**/.rz/plans/*.{yaml,yml}',
    '**/.rz',
    new vscode.RelativePattern(path.dirname(team.hub.paths.userConfig), 'config.yaml'),
    new vscode.RelativePattern(zellij, '.zellij_bookmarks.yaml'),
    new vscode.RelativePattern(path.join(zellij, '.zellij-bookmarks.d'), '*.{yaml,yml}'),
  ].map((pattern) => vscode.workspace.createFileSystemWatcher(pattern));
  return vscode.Disposable.from(
    diagnostics,
    ...watchers.flatMap((watcher) => [
      watcher,
      watcher.onDidChange(checkSoon),
      watcher.onDidCreate(checkSoon),
      watcher.onDidDelete(checkSoon),
    ]),
    team.onDidConnect(checkSoon),
    vscode.workspace.onDidGrantWorkspaceTrust(checkSoon),
    vscode.workspace.onDidChangeWorkspaceFolders(checkSoon),
    // A folder that did not exist when the window opened is not watched.
    vscode.workspace.onDidSaveTextDocument(
      ({ fileName }) => /\.ya?ml$|\/roles\/[^/]+\.md$/.test(fileName) && checkSoon(),
    ),
    { dispose: () => clearTimeout(timer) },
  );
}

function diagnosticOf({ line, message, severity }: FileProblem): vscode.Diagnostic {
  const level = severity === 'error' ? vscode.DiagnosticSeverity.Error : vscode.DiagnosticSeverity.Warning;
  const diagnostic = new vscode.Diagnostic(new vscode.Range(line - 1, 0, line - 1, 1000), message, level);
  diagnostic.source = 'Zellij Agents';
  return diagnostic;
}
