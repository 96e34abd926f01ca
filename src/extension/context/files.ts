import { realpath, stat } from 'node:fs/promises';
import path from 'node:path';
import * as vscode from 'vscode';
import { RzError } from '../../protocol/errors';
import { pathFrom } from '../../common/paths';
import { orDismiss } from '../commands/register';
import type { Attachment } from './attachment';

const FILES_OFFERED = 20_000;

/** An agent's folder has its links resolved, so a file's must be too. */
export const realPathOf = async (file: string): Promise<string> =>
  path.isAbsolute(file) ? realpath(file).catch(() => file) : file;

/** From a drop. In a remote window, the workspace's files come with the scheme that the browser knows them by. */
export const filesIn = (uriList: string[]): string[] =>
  uriList.filter((line) => /^(?:file|vscode-remote):/.test(line)).map((line) => vscode.Uri.parse(line).path);

/** By their paths, since an agent can read them, and a copy would go out of date. */
export async function describeFiles(files: string[]): Promise<Attachment> {
  const entries = await Promise.all(
    files.map(async (file) => {
      const stats = await stat(file).catch(() => undefined);
      if (!stats) throw new RzError('missing-folder', `There is no file ${file}, so nothing was sent.`);
      const isUnsaved = vscode.workspace.textDocuments.some(({ uri, isDirty }) => isDirty && uri.fsPath === file);
      const ending = stats.isDirectory() ? '/' : isUnsaved ? ' (the editor has changes that are not saved)' : '';
      return { real: await realPathOf(file), ending };
    }),
  );
  return (cwd) => ['Files:', ...entries.map(({ real, ending }) => `- ${pathFrom(cwd, real)}${ending}`)].join('\n');
}

/** The open files come first. */
export async function pickFiles(): Promise<string[]> {
  const open = vscode.window.tabGroups.all
    .flatMap(({ tabs }) => tabs)
    .flatMap(({ input }) => (input instanceof vscode.TabInputText && input.uri.scheme === 'file' ? [input.uri] : []));
  const items = async () => {
    const found = await vscode.workspace.findFiles('**/*', '**/{node_modules,.git}/**', FILES_OFFERED);
    const files = new Set([...open.map(({ fsPath }) => fsPath), ...found.map(({ fsPath }) => fsPath).sort()]);
    return [...files].map((file) => ({
      file,
      label: path.basename(file),
      description: path.dirname(vscode.workspace.asRelativePath(file)).replace(/^\.$/, ''),
    }));
  };
  const picked = await vscode.window.showQuickPick(items(), { title: 'Attach File', matchOnDescription: true });
  return [orDismiss(picked).file];
}
