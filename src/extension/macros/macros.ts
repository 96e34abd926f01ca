import * as vscode from 'vscode';
import { RzError } from '../../protocol/errors';
import type { Row } from '../../protocol/model';
import type { Verdict } from '../../protocol/operations';
import { confirm } from '../commands/ask';
import { orDismiss } from '../commands/register';
import { addressOf, type Member, type Team } from '../team';
import type { Macro } from './setting';
import { stepsOf } from './steps';

const SETTING = 'zellijAgents.macros';

export const onDidChangeMacros = (listener: () => void): vscode.Disposable =>
  vscode.workspace.onDidChangeConfiguration((change) => change.affectsConfiguration(SETTING) && listener());

export const editMacros = (): Thenable<unknown> =>
  vscode.commands.executeCommand('workbench.action.openSettingsJson', { revealSetting: { key: SETTING, edit: true } });

/** In the order of the setting. The first of a label counts. */
export async function macrosFor({ backend }: Row): Promise<Macro[]> {
  const { macrosIn } = await import('./setting');
  const fitting = macrosIn(vscode.workspace.getConfiguration().get(SETTING)).filter(
    (entry) => entry.backend === undefined || [entry.backend].flat().some((id) => id === backend),
  );
  return fitting.filter((entry) => entry === fitting.find(({ label }) => label === entry.label));
}

/** With no label, it asks which. Undefined if the person chose to edit them instead. */
export async function runMacro(team: Team, to: Member, label: string | undefined): Promise<Verdict | undefined> {
  const macros = await macrosFor(to.row);
  const wanted = label ?? (await pickLabel(macros, to));
  if (wanted === undefined) return void (await editMacros());
  const chosen = macros.find((other) => other.label === wanted);
  if (!chosen)
    throw new RzError('usage', `${to.row.title} has no macro "${wanted}": add it to the setting ${SETTING}.`);
  if (chosen.danger) await confirm(`Run "${chosen.label}" in ${to.row.title}?`, chosen.command, 'Run');
  return team.hub.call('message.send-steps', { ...addressOf(to), steps: stepsOf(chosen.command) });
}

async function pickLabel(macros: Macro[], { row }: Member): Promise<string | undefined> {
  const items = [
    ...macros.map(({ label, command }) => ({ label, description: command, macro: label })),
    { label: '', kind: vscode.QuickPickItemKind.Separator, macro: undefined },
    { label: '$(gear) Edit Macros', macro: undefined },
  ];
  return orDismiss(
    await vscode.window.showQuickPick(items, { title: `Run Macro in ${row.title}`, matchOnDescription: true }),
  ).macro;
}
