import { TextDocument } from 'vscode-languageserver-textdocument';
import {
  createConnection,
  TextDocuments,
  TextDocumentSyncKind,
  type TextDocumentPositionParams,
} from 'vscode-languageserver/node';
import { DECORATE, type Decorated, type DecorateParams, type Placed } from '../message-log/entry';
import { decorationsOf, diagnosticsOf, hoverOf, lensesOf, outlineOf } from './features';
import { LogIndex } from './log-index';

const AFTER_TYPING_MS = 200;

const connection = createConnection();
const documents = new TextDocuments(TextDocument);
const indexes = new Map<string, LogIndex>();
const pendingChecks = new Map<string, NodeJS.Timeout>();

/** A change costs nothing until something is asked. */
function indexOf(uri: string): LogIndex {
  const document = documents.get(uri);
  const index = indexes.get(uri) ?? new LogIndex(document?.getText() ?? '');
  if (document) indexes.set(uri, index);
  return index;
}

function forget(uri: string): void {
  indexes.delete(uri);
  clearTimeout(pendingChecks.get(uri));
  pendingChecks.delete(uri);
}

function atPosition<P extends TextDocumentPositionParams, R>(answer: (log: LogIndex, placed: Placed, params: P) => R) {
  return (params: P) => {
    const log = indexOf(params.textDocument.uri);
    const placed = log.at(params.position);
    return placed ? answer(log, placed, params) : null;
  };
}

connection.onInitialize(() => ({
  capabilities: {
    textDocumentSync: TextDocumentSyncKind.Incremental,
    hoverProvider: true,
    definitionProvider: true,
    referencesProvider: true,
    documentSymbolProvider: true,
    codeLensProvider: {},
  },
}));

documents.onDidChangeContent(({ document: { uri } }) => {
  forget(uri);
  const check = () => void connection.sendDiagnostics({ uri, diagnostics: diagnosticsOf(indexOf(uri)) });
  pendingChecks.set(uri, setTimeout(check, AFTER_TYPING_MS));
});

documents.onDidClose(({ document: { uri } }) => {
  forget(uri);
  void connection.sendDiagnostics({ uri, diagnostics: [] });
});

connection.onHover(atPosition(hoverOf));
connection.onDefinition(
  atPosition((log, { entry }, { textDocument: { uri } }) => {
    const original = log.withId(entry.ref);
    return original && { uri, range: original.range };
  }),
);
connection.onReferences(
  atPosition((log, placed, { textDocument: { uri }, context }) =>
    [...(context.includeDeclaration ? [placed] : []), ...log.repliesTo(placed.entry.id)].map(({ range }) => ({
      uri,
      range,
    })),
  ),
);
connection.onDocumentSymbol(({ textDocument }) => outlineOf(indexOf(textDocument.uri)));
connection.onCodeLens(({ textDocument }) => lensesOf(indexOf(textDocument.uri)));
connection.onRequest(DECORATE, ({ uri, lines }: DecorateParams): Decorated => ({
  version: documents.get(uri)?.version ?? -1,
  ...decorationsOf(indexOf(uri), lines),
}));

documents.listen(connection);
connection.listen();
