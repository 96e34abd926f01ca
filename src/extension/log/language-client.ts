import * as vscode from 'vscode';
import type { LanguageClient } from 'vscode-languageclient/node';
import type { Report } from '../commands/register';

const LANGUAGE = 'rz-log';

/** Starts the log language's server when the first log opens, and not before. */
export function registerLanguageClient(
  module: string,
  outputChannel: vscode.LogOutputChannel,
  report: Report,
): vscode.Disposable {
  let client: Promise<LanguageClient> | undefined;
  const start = async () => {
    const { LanguageClient, TransportKind } = await import('vscode-languageclient/node');
    const started = new LanguageClient(
      'zellijAgents.log',
      'rz log',
      { module, transport: TransportKind.ipc },
      { documentSelector: [{ language: LANGUAGE }], outputChannel },
    );
    await started.start();
    return started;
  };
  const onOpen = ({ languageId }: vscode.TextDocument) => {
    if (languageId === LANGUAGE && !client) (client = start()).catch(report);
  };
  vscode.workspace.textDocuments.forEach(onOpen);
  return vscode.Disposable.from(vscode.workspace.onDidOpenTextDocument(onOpen), {
    dispose: () => void client?.then((running) => running.dispose()).catch(() => undefined),
  });
}
