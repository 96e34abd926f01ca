import * as vscode from 'vscode';
import type { Input, OperationName, Output } from '../../protocol/operations';
import type { Team } from '../team';
import { Dismissed, withoutLinks } from './register';

/** Makes calls that may run the project's commands: with progress, their output, and a way to cancel. */
export class ProgressCalls implements vscode.Disposable {
  private channel: vscode.OutputChannel | undefined;

  constructor(private readonly team: Team) {}

  async run<N extends OperationName>(title: string, name: N, input: Input<N>): Promise<Output<N>> {
    const hub = this.team.clientFor('editor');
    let isShown = false;
    const show = (output: string) => {
      this.channel ??= vscode.window.createOutputChannel('Zellij Agents Commands');
      if (!isShown) this.channel.appendLine(`\n${title}`);
      if (!isShown) this.showOutput();
      isShown = true;
      this.channel.append(output);
    };
    const options = { location: vscode.ProgressLocation.Notification, title: withoutLinks(title), cancellable: true };
    return vscode.window.withProgress(options, async (_, token) => {
      token.onCancellationRequested(() => hub.close());
      try {
        return await hub.callShowing(name, input, show);
      } catch (error) {
        throw token.isCancellationRequested ? new Dismissed() : error;
      } finally {
        hub.close();
      }
    });
  }

  showOutput(): void {
    this.channel?.show(true);
  }

  dispose(): void {
    this.channel?.dispose();
  }
}
