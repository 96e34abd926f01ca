import path from 'node:path';
import * as vscode from 'vscode';
import type { ChangedFile, WorktreeView } from '../../protocol/worktrees';
import { offer } from '../commands/ask';
import type { Team } from '../team';
import { uriInCommit } from './commit-files';

/** Opens all of a worktree's changes in the multi-file diff, or one file's in a diff of its own. */
export async function showChanges({ hub }: Team, { id }: WorktreeView, only?: ChangedFile): Promise<void> {
  const work = await hub.call('worktree.diff', { target: id, files_only: true });
  const sidesOf = ({ path: file, from, status }: ChangedFile) => {
    const onDisk = vscode.Uri.file(path.join(work.path, file));
    const before = uriInCommit(work, { commit: work.base_commit, file: from ?? file, isBase: true });
    const after = work.state === 'missing' ? uriInCommit(work, { commit: work.head, file, isBase: false }) : onDisk;
    return [onDisk, status === 'added' ? undefined : before, status === 'deleted' ? undefined : after] as const;
  };
  const { executeCommand } = vscode.commands;
  if (only) {
    const [, before, after] = sidesOf(only);
    const title = `${path.basename(only.path)} (${work.name})`;
    await (before && after
      ? executeCommand('vscode.diff', before, after, title)
      : executeCommand('vscode.open', before ?? after, {}, title));
  } else if (work.files.length > 0)
    await executeCommand('vscode.changes', `Changes of ${work.name}`, work.files.map(sidesOf));
  else void offer('information', `${work.name} has changed nothing since ${work.base}.`);
}

/** The hub looks at a quiet worktree rarely, so it is told when the person may have changed one. */
export function registerRefresh(team: Team): vscode.Disposable {
  const refresh = (file: string) => {
    if (team.worktrees.length > 0) team.hub.call('worktree.refresh', { file }).catch(() => undefined);
  };
  return vscode.Disposable.from(
    vscode.workspace.onDidSaveTextDocument(({ uri }) => refresh(uri.fsPath)),
    vscode.window.onDidChangeWindowState(
      ({ focused }) => focused && vscode.workspace.workspaceFolders?.forEach(({ uri }) => refresh(uri.fsPath)),
    ),
  );
}
