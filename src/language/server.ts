import { TextDocument } from 'vscode-languageserver-textdocument';
import {
  createConnection,
  DiagnosticSeverity,
  MarkupKind,
  Range,
  TextDocuments,
  TextDocumentSyncKind,
} from 'vscode-languageserver/node';
import { textOf } from '../protocol/wire';
import { findEnvelopes } from './find-envelopes';

const connection = createConnection();
const documents = new TextDocuments(TextDocument);

connection.onInitialize(() => ({
  capabilities: { textDocumentSync: TextDocumentSyncKind.Incremental, hoverProvider: true },
}));

documents.onDidChangeContent(({ document }) => {
  const diagnostics = findEnvelopes(document.getText()).flatMap(({ line, start, end, problem }) =>
    problem === undefined
      ? []
      : [
          {
            range: Range.create(line, start, line, end),
            message: problem,
            severity: DiagnosticSeverity.Warning,
            source: 'rz',
          },
        ],
  );
  void connection.sendDiagnostics({ uri: document.uri, diagnostics });
});

documents.onDidClose(({ document }) => void connection.sendDiagnostics({ uri: document.uri, diagnostics: [] }));

connection.onHover(({ textDocument, position: { line } }) => {
  const [found] = findEnvelopes(documents.get(textDocument.uri)?.getText(Range.create(line, 0, line + 1, 0)) ?? '');
  if (!found?.envelope) return null;
  const { from, ts, kind } = found.envelope;
  // Plain text, since the message is an agent's and may hold links or images.
  return {
    contents: { kind: MarkupKind.PlainText, value: `${from}, ${new Date(ts).toLocaleString()}\n\n${textOf(kind)}` },
  };
});

documents.listen(connection);
connection.listen();
