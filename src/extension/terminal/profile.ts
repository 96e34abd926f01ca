import * as vscode from 'vscode';
import type { Picker } from '../commands/pick';
import { Dismissed } from '../commands/register';
import type { Terminals } from './terminals';

/** "Zellij Session" in the menu of new terminals. */
export const registerTerminalProfile = (terminals: Terminals, picker: Picker): vscode.Disposable =>
  vscode.window.registerTerminalProfileProvider('zellijAgents.session', {
    async provideTerminalProfile() {
      try {
        return await terminals.profileFor(await picker.liveSession([], 'Attach Terminal'));
      } catch (error) {
        // VS Code shows what a provider throws, and an error of its own if it returns nothing.
        throw error instanceof Dismissed ? new vscode.CancellationError() : error;
      }
    },
  });
