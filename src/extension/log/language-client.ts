import * as vscode from 'vscode';
import { DECORATE, type Decorated, type DecorateParams } from '../../message-log/entry';
import type { Report } from '../commands/register';
import { registerDecorations } from './decorations';
import { SCROLLBACK_SCHEME } from './scrollback';

const LANGUAGE = 'rz-log';

const isLog = ({ languageId }: vscode.TextDocument) => languageId === LANGUAGE;

/** Starts the log language's server when the first log opens, and not before. */
export function registerLanguageClient(
  module: string,
  outputChannel: vscode.LogOutputChannel,
  report: Report,
): vscode.Disposable {
  let running: Promise<vscode.Disposable> | undefined;
  const start = async () => {
    const { LanguageClient, TransportKind } = await import('vscode-languageclient/node');
    const client = new LanguageClient(
      'zellijAgents.log',
      'rz log',
      { module, transport: TransportKind.ipc },
      {
        documentSelector: [{ language: LANGUAGE }],
        outputChannel,
        // A screen shows only a part of a conversation, so what is missing from it is no problem to fix.
        middleware: {
          handleDiagnostics: (uri, found, next) => next(uri, uri.scheme === SCROLLBACK_SCHEME ? [] : found),
        },
      },
    );
    await client.start();
    const decorations = registerDecorations(isLog, ({ uri }, lines) => {
      const params: DecorateParams = { uri: client.code2ProtocolConverter.asUri(uri), lines };
      return client.sendRequest<Decorated>(DECORATE, params).catch(() => undefined);
    });
    return vscode.Disposable.from(decorations, { dispose: () => void client.dispose().catch(() => undefined) });
  };
  const onOpen = (document: vscode.TextDocument) => {
    if (isLog(document) && !running) (running = start()).catch(report);
  };
  vscode.workspace.textDocuments.forEach(onOpen);
  return vscode.Disposable.from(vscode.workspace.onDidOpenTextDocument(onOpen), {
    dispose: () => void running?.then((started) => void started.dispose()).catch(() => undefined),
  });
}
