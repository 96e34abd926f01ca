import {
  DiagnosticSeverity,
  MarkupKind,
  SymbolKind,
  type CodeLens,
  type Diagnostic,
  type DocumentSymbol,
  type Hover,
} from 'vscode-languageserver';
import { hasFailed, partiesOf, type Decorated, type DecorateParams, type Placed } from '../message-log/entry';
import { escapeMarkdown, toMarkdown, withoutImages } from '../message-log/markdown';
import { PERSON } from '../protocol/names';
import { oneLine } from '../common/text';
import { textOf } from '../protocol/wire';
import type { LogIndex } from './log-index';

// The editor draws these on the thread that takes typing, so a long log gets only its newest.
const NEWEST = { diagnostics: 500, failures: 500, threads: 1000, replies: 100, lenses: 100 };

export function diagnosticsOf(log: LogIndex): Diagnostic[] {
  const dangling = log.entries.filter(({ entry }) => entry.ref !== undefined && !log.withId(entry.ref));
  return [
    ...log.malformed.slice(-NEWEST.diagnostics).map(({ range, problem }) => ({
      range,
      message: problem,
      severity: DiagnosticSeverity.Error,
      code: 'malformed',
    })),
    ...dangling.slice(-NEWEST.diagnostics).map(({ range, entry }) => ({
      range,
      message: `This answers the message ${oneLine(entry.ref ?? '', 80)}, which is not in this log.`,
      severity: DiagnosticSeverity.Warning,
      code: 'dangling-ref',
    })),
  ].map((diagnostic) => ({ ...diagnostic, source: 'rz' }));
}

export function hoverOf(log: LogIndex, { entry, range }: Placed): Hover {
  const original = log.withId(entry.ref)?.entry;
  const answers = original
    ? `\nIn reply to ${escapeMarkdown(`${original.from}: ${oneLine(textOf(original.kind), 100)}`)}`
    : '';
  return { range, contents: { kind: MarkupKind.Markdown, value: withoutImages(toMarkdown(entry) + answers) } };
}

export function outlineOf(log: LogIndex): DocumentSymbol[] {
  const symbolOf = ({ entry, range }: Placed): DocumentSymbol => ({
    name: oneLine(`${entry.from}: ${textOf(entry.kind)}`, 60),
    detail: partiesOf(entry),
    kind: hasFailed(entry) ? SymbolKind.Event : SymbolKind.String,
    range,
    selectionRange: range,
  });
  return log.threads.slice(-NEWEST.threads).map(([first, ...replies]) => ({
    ...symbolOf(first),
    range: { start: first.range.start, end: (replies.at(-1) ?? first).range.end },
    children: replies.slice(-NEWEST.replies).map(symbolOf),
  }));
}

/** Above the start of each thread. A reply goes to whoever wrote in it last, other than the person. */
export function lensesOf(log: LogIndex): CodeLens[] {
  return log.threads.slice(-NEWEST.lenses).flatMap((thread) => {
    const [{ range, entry: first }] = thread;
    const theirs = thread.findLast(({ entry }) => entry.from !== PERSON)?.entry;
    const lens = (title: string, command: string, { id }: Placed['entry']): CodeLens => ({
      range: { start: range.start, end: range.start },
      command: { title, command: `zellijAgents.${command}`, arguments: [{ id }] },
    });
    return [
      ...(theirs ? [lens(`Reply to ${oneLine(theirs.from, 40)}`, 'replyToMessage', theirs)] : []),
      lens('Open in Chat', 'showMessage', first),
    ];
  });
}

export function decorationsOf(log: LogIndex, lines: DecorateParams['lines']): Omit<Decorated, 'version'> {
  return {
    entries: [...new Set(lines.flatMap(([first, last]) => log.onLines(first, last)))],
    senders: [...new Set(log.entries.map(({ entry }) => entry.from))],
    failures: log.entries
      .filter(({ entry }) => hasFailed(entry))
      .slice(-NEWEST.failures)
      .map(({ range }) => range),
  };
}
