import * as vscode from 'vscode';
import { bridgePermissions } from '../../wording/bridge';
import { count } from '../../common/text';
import { offer } from '../commands/ask';
import { orDismiss } from '../commands/register';
import type { Team } from '../team';

export async function enableBridge({ hub }: Team): Promise<void> {
  const detail = [
    'The plugin makes messages faster, and lets "zellij pipe --name rz" reach your agents. In every session, it may:',
    '',
    ...bridgePermissions.map(({ name, purpose }) => `• ${purpose} (${name})`),
    '',
    'The grant is recorded with Zellij. "Disable Bridge" takes it back.',
  ].join('\n');
  orDismiss(
    await vscode.window.showInformationMessage('Load the bridge into Zellij?', { modal: true, detail }, 'Enable'),
  );
  const { sessions } = await vscode.window.withProgress(
    { location: vscode.ProgressLocation.Window, title: 'Loading the bridge' },
    () => hub.call('bridge.enable', {}),
  );
  const without = sessions.find(({ route }) => route === 'cli');
  if (without) {
    void offer('warning', `The bridge is enabled, but did not load in "${without.name}". ${without.reason ?? ''}`);
  } else {
    const where = sessions.length > 0 ? `, and loaded in ${count(sessions.length, 'session')}` : '';
    void offer('information', `The bridge is enabled${where}.`);
  }
}

export async function disableBridge({ hub }: Team): Promise<void> {
  await hub.call('bridge.disable', {});
  void offer('information', "The bridge is disabled. Messages go through Zellij's command line.");
}
