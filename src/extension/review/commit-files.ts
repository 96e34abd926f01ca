import path from 'node:path';
import * as vscode from 'vscode';
import { messageOf } from '../../protocol/errors';
import type { WorktreeView } from '../../protocol/worktrees';
import type { Team } from '../team';

const SCHEME = 'zellij-agents-commit';

interface CommitFile {
  id: string;
  commit: string;
  file: string;
  isBase: boolean;
}

export const uriInCommit = (work: WorktreeView, source: Omit<CommitFile, 'id'>): vscode.Uri =>
  vscode.Uri.from({
    scheme: SCHEME,
    path: path.join(work.path, source.file),
    query: JSON.stringify({ id: work.id, ...source }),
  });

export const commitFileOf = ({ scheme, query }: vscode.Uri): CommitFile | undefined =>
  scheme === SCHEME ? (JSON.parse(query) as CommitFile) : undefined;

/** Files as they are in a commit. As a file system, so that images open too. */
export function registerCommitFiles({ hub }: Team): vscode.Disposable {
  const never = new vscode.EventEmitter<vscode.FileChangeEvent[]>();
  const refuse = () => {
    throw vscode.FileSystemError.NoPermissions();
  };
  const provider: vscode.FileSystemProvider = {
    onDidChangeFile: never.event,
    watch: () => vscode.Disposable.from(),
    stat: () => ({ type: vscode.FileType.File, ctime: 0, mtime: 0, size: 0 }),
    async readFile(uri) {
      const source = commitFileOf(uri);
      if (!source) throw vscode.FileSystemError.FileNotFound(uri);
      const { base64 } = await hub.call('worktree.read', source).catch((error: unknown) => {
        throw vscode.FileSystemError.Unavailable(messageOf(error));
      });
      return Buffer.from(base64, 'base64');
    },
    readDirectory: () => [],
    createDirectory: refuse,
    writeFile: refuse,
    delete: refuse,
    rename: refuse,
  };
  return vscode.Disposable.from(
    never,
    vscode.workspace.registerFileSystemProvider(SCHEME, provider, { isReadonly: true, isCaseSensitive: true }),
  );
}
