import * as vscode from 'vscode';
import { hasFailed, partiesOf, type Decorated, type DecorateParams, type LogEntry } from '../../message-log/entry';
import type { Span } from '../../message-log/scan';
import { oneLine } from '../../common/text';
import { textOf } from '../../protocol/wire';

const SETTING = 'zellijAgents.logs.readable';
const SENDER_COLORS = ['Blue', 'Green', 'Magenta', 'Cyan', 'Yellow', 'Red'].map((name) => `terminal.ansi${name}`);
const MARGIN_LINES = 100;
const TEXT_LENGTH = 400;
const DELAY_MS = { scrolling: 20, typing: 250 };

type Ask = (document: vscode.TextDocument, lines: DecorateParams['lines']) => Promise<Decorated | undefined>;

const rangeOf = ({ start, end }: Span) => new vscode.Range(start.line, start.character, end.line, end.character);

/** Draws the messages in view as a conversation, in the place of their JSON. Lines that are selected show it as it is. */
export function registerDecorations(isLog: (document: vscode.TextDocument) => boolean, ask: Ask): vscode.Disposable {
  const create = vscode.window.createTextEditorDecorationType;
  const types = {
    label: create({}),
    folded: create({ opacity: '0', letterSpacing: '-1ch', rangeBehavior: vscode.DecorationRangeBehavior.ClosedClosed }),
    failure: create({
      overviewRulerColor: new vscode.ThemeColor('editorOverviewRuler.errorForeground'),
      overviewRulerLane: vscode.OverviewRulerLane.Right,
    }),
  };
  const timers = new WeakMap<vscode.TextEditor, NodeJS.Timeout>();

  const draw = async (editor: vscode.TextEditor) => {
    const { document, visibleRanges } = editor;
    const found = await ask(
      document,
      visibleRanges.map(({ start, end }) => [start.line - MARGIN_LINES, end.line + MARGIN_LINES]),
    );
    if (found?.version !== document.version) return;
    const isReadable = vscode.workspace.getConfiguration().get<boolean>(SETTING);
    const isSelected = ({ start, end }: Span) =>
      editor.selections.some((selection) => selection.start.line <= end.line && selection.end.line >= start.line);
    const [labels, folded]: [vscode.DecorationOptions[], vscode.Range[]] = [[], []];
    for (const { entry, range } of isReadable ? found.entries : []) {
      const color = SENDER_COLORS[found.senders.indexOf(entry.from) % SENDER_COLORS.length];
      const parts = partsOf(entry, color);
      const { start, end } = rangeOf(range);
      if (isSelected(range) || start.line !== end.line) {
        labels.push(label(start, { ...parts.parties, contentText: `${parts.time.contentText} ${partiesOf(entry)}` }));
        continue;
      }
      // Labels at one position replace each other, so each gets a character of the marker.
      for (const [index, part] of Object.values(parts).entries()) labels.push(label(start.translate(0, index), part));
      for (const index of [0, 1, 2])
        folded.push(new vscode.Range(start.translate(0, index), start.translate(0, index + 1)));
      folded.push(new vscode.Range(start.translate(0, 3), end));
    }
    editor.setDecorations(types.label, labels);
    editor.setDecorations(types.folded, folded);
    editor.setDecorations(types.failure, found.failures.map(rangeOf));
  };
  const drawSoon = (editors: readonly vscode.TextEditor[], delayMs = DELAY_MS.scrolling) => {
    for (const editor of editors.filter(({ document }) => isLog(document))) {
      clearTimeout(timers.get(editor));
      timers.set(
        editor,
        setTimeout(() => void draw(editor), delayMs),
      );
    }
  };
  const drawAll = () => drawSoon(vscode.window.visibleTextEditors);

  drawAll();
  return vscode.Disposable.from(
    ...Object.values(types),
    vscode.window.onDidChangeVisibleTextEditors(drawAll),
    vscode.workspace.onDidOpenTextDocument(drawAll),
    vscode.workspace.onDidChangeConfiguration((change) => change.affectsConfiguration(SETTING) && drawAll()),
    vscode.window.onDidChangeTextEditorVisibleRanges(({ textEditor }) => drawSoon([textEditor])),
    vscode.window.onDidChangeTextEditorSelection(({ textEditor }) =>
      drawSoon([textEditor], textEditor.document.isDirty ? DELAY_MS.typing : undefined),
    ),
    vscode.workspace.onDidChangeTextDocument(({ document }) =>
      drawSoon(
        vscode.window.visibleTextEditors.filter((editor) => editor.document === document),
        document.isDirty ? DELAY_MS.typing : undefined,
      ),
    ),
  );
}

type Part = vscode.ThemableDecorationAttachmentRenderOptions;

const label = (at: vscode.Position, part: Part): vscode.DecorationOptions => ({
  range: new vscode.Range(at, at),
  renderOptions: { before: { margin: '0 1ch 0 0', ...part } },
});

function partsOf(entry: LogEntry, senderColor = 'editor.foreground') {
  const { ts, state = 'delivered', reason, kind } = entry;
  const part = (text: string, color: string): Part => ({
    contentText: oneLine(text, TEXT_LENGTH),
    color: new vscode.ThemeColor(color),
  });
  const date = new Date(ts);
  const isToday = date.toDateString() === new Date().toDateString();
  const time = date.toLocaleString(undefined, { dateStyle: isToday ? undefined : 'short', timeStyle: 'medium' });
  const trouble = hasFailed(entry) ? 'editorError.foreground' : 'editorWarning.foreground';
  const text = textOf(kind)
    .slice(0, TEXT_LENGTH * 2)
    .trim()
    .replace(/\s*\n\s*/g, ' ⏎ ');
  return {
    time: part(time, 'descriptionForeground'),
    parties: { ...part(partiesOf(entry), senderColor), fontWeight: 'bold' },
    state:
      state === 'delivered'
        ? part(entry.state ? '✓' : '·', 'descriptionForeground')
        : part(`[${state}${reason ? `: ${oneLine(reason, 60)}` : ''}]`, trouble),
    text: part(text, kind.kind === 'error' ? 'editorError.foreground' : 'editor.foreground'),
  };
}
