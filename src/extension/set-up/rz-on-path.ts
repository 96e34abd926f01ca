import { mkdir, readlink, realpath, rename, rm, symlink, lstat } from 'node:fs/promises';
import { homedir } from 'node:os';
import path from 'node:path';
import * as vscode from 'vscode';
import { confirm, offer } from '../commands/ask';
import type { Team } from '../team';

const SETTING = 'zellijAgents.rzInTerminals';

export function registerRzInTerminals(
  { hub }: Team,
  variables: vscode.EnvironmentVariableCollection,
): vscode.Disposable {
  const apply = () => {
    if (!vscode.workspace.getConfiguration().get(SETTING)) return variables.clear();
    variables.description = 'Puts `rz` on PATH';
    // A login shell may reset PATH, and shell integration runs after that.
    const when = { applyAtProcessCreation: true, applyAtShellIntegration: true };
    variables.prepend('PATH', hub.paths.bin + path.delimiter, when);
  };
  apply();
  return vscode.workspace.onDidChangeConfiguration((change) => change.affectsConfiguration(SETTING) && apply());
}

/** Links to the launcher, which follows updates of the extension. */
export async function installRz({ hub }: Team): Promise<void> {
  // The launcher is written when a hub is started.
  await hub.connect();
  const { launcher } = hub.paths;
  const searchPath = (process.env.PATH ?? '').split(path.delimiter).map((folder) => path.resolve(folder));
  const usual = path.join(homedir(), '.local', 'bin');
  const folder = [usual, path.join(homedir(), 'bin')].find((own) => searchPath.includes(own)) ?? usual;
  const link = path.join(folder, 'rz');

  await mkdir(folder, { recursive: true });
  if ((await readlink(link).catch(() => undefined)) === launcher) await rm(link);
  else if (await lstat(link).catch(() => undefined)) await setAside(link);
  await symlink(launcher, link);

  const warnings = await warningsFor(link, launcher, searchPath);
  void offer(warnings.length > 0 ? 'warning' : 'information', [`rz is installed as ${link}.`, ...warnings].join(' '));
}

async function setAside(other: string): Promise<void> {
  let kept = `${other}.previous`;
  while (await lstat(kept).catch(() => undefined)) kept += '~';
  await confirm(`Another rz is at ${other}. Replace it?`, `It will be kept as ${kept}.`, 'Replace');
  await rename(other, kept);
}

async function warningsFor(link: string, launcher: string, searchPath: string[]): Promise<string[]> {
  const folder = path.dirname(link);
  const place = searchPath.indexOf(folder);
  const warnings = place < 0 ? [`Add ${folder} to your PATH to use it.`] : [];
  const ours = await realpath(launcher);
  for (const [index, other] of searchPath.map((entry) => path.join(entry, 'rz')).entries()) {
    if ((await realpath(other).catch(() => ours)) === ours) continue;
    const outcome =
      place >= 0 && place < index ? 'now needs its full path' : `runs instead, unless ${folder} comes first on PATH`;
    return [...warnings, `Another rz, ${other}, ${outcome}. The package lrzsz has one, for ZMODEM transfers.`];
  }
  return warnings;
}
