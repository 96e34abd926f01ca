import * as vscode from 'vscode';

/** Read-only documents that are made on demand, opened at their end, and followed there as they grow. */
export class LiveDocuments implements vscode.Disposable {
  private readonly changed = new vscode.EventEmitter<vscode.Uri>();
  private readonly lineCounts = new WeakMap<vscode.TextDocument, number>();
  private readonly subscriptions: vscode.Disposable;

  constructor(
    private readonly scheme: string,
    provideTextDocumentContent: (uri: vscode.Uri) => Promise<string>,
  ) {
    this.subscriptions = vscode.Disposable.from(
      this.changed,
      vscode.workspace.registerTextDocumentContentProvider(scheme, {
        onDidChange: this.changed.event,
        provideTextDocumentContent,
      }),
      vscode.workspace.onDidChangeTextDocument(({ document }) => this.follow(document)),
    );
  }

  get open(): vscode.Uri[] {
    return vscode.workspace.textDocuments.map(({ uri }) => uri).filter(({ scheme }) => scheme === this.scheme);
  }

  refresh(uri: vscode.Uri): void {
    this.changed.fire(uri);
  }

  /** `offsetIn` gives another place to open it at. */
  async show(name: string, query: string, offsetIn = (text: string) => text.lastIndexOf('\n') + 1): Promise<void> {
    const uri = vscode.Uri.from({ scheme: this.scheme, path: `/${name.replaceAll('/', '-')}`, query });
    this.refresh(uri);
    const document = await vscode.workspace.openTextDocument(uri);
    this.lineCounts.set(document, document.lineCount);
    const place = document.positionAt(offsetIn(document.getText()));
    await vscode.window.showTextDocument(document, { selection: new vscode.Range(place, place), preview: false });
  }

  dispose(): void {
    this.subscriptions.dispose();
  }

  /** Someone who has scrolled up is reading, and is left there. */
  private follow(document: vscode.TextDocument): void {
    if (document.uri.scheme !== this.scheme) return;
    const before = this.lineCounts.get(document) ?? 0;
    this.lineCounts.set(document, document.lineCount);
    const end = new vscode.Position(document.lineCount - 1, 0);
    for (const editor of vscode.window.visibleTextEditors) {
      const showedEnd = (editor.visibleRanges.at(-1)?.end.line ?? 0) >= before - 2;
      if (editor.document !== document || !showedEnd) continue;
      if (editor.selection.isEmpty && editor.selection.active.line >= before - 1)
        editor.selection = new vscode.Selection(end, end);
      editor.revealRange(new vscode.Range(end, end));
    }
  }
}
