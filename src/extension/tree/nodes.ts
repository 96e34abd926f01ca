import * as vscode from 'vscode';

export type Fold = keyof typeof vscode.TreeItemCollapsibleState;

interface Node<Subject> {
  subject: Subject;
  item: vscode.TreeItem;
  children: Subject[];
  /** All that shows of it. */
  look: string;
}

/**
 * Gives the view the same object for a row as long as that row lasts, and tells it only of the rows that differ.
 * While VS Code reloads a row's children, a command from their menus comes without its row.
 */
export class Nodes<Subject extends object> implements vscode.TreeDataProvider<Subject>, vscode.Disposable {
  private readonly changed = new vscode.EventEmitter<Subject[] | undefined>();
  readonly onDidChangeTreeData = this.changed.event;
  private byId = new Map<string | undefined, Node<Subject>>();
  private readonly bySubject = new WeakMap<Subject, Node<Subject>>();
  private roots: Subject[] = [];

  constructor(
    private readonly itemFor: (subject: Subject) => vscode.TreeItem,
    /** How a row is first shown. */
    private readonly foldOf: (subject: Subject, children: Subject[]) => Fold,
  ) {}

  getChildren(parent?: Subject): Subject[] {
    return parent ? (this.bySubject.get(parent)?.children ?? []) : this.roots;
  }

  getTreeItem(subject: Subject): vscode.TreeItem {
    return this.bySubject.get(subject)?.item ?? this.itemFor(subject);
  }

  show(roots: Subject[], childrenOf: (parent: Subject) => Subject[]): void {
    const earlier = this.byId;
    const differing: Subject[] = [];
    const place = (fresh: Subject): Subject => {
      const children = childrenOf(fresh).map(place);
      const fold = this.foldOf(fresh, children);
      const own = this.itemFor(fresh).id;
      // A row that was a leaf would stay folded under its old id.
      const id = fold === 'None' ? own : `${own}/`;
      const before = earlier.get(id);
      const subject = Object.assign(before?.subject ?? fresh, fresh);
      const collapsibleState = vscode.TreeItemCollapsibleState[fold];
      const item = { ...this.itemFor(subject), id, collapsibleState };
      const tooltip = typeof item.tooltip === 'object' ? item.tooltip.value : item.tooltip;
      const node = { subject, item, children, look: JSON.stringify({ ...item, tooltip }) };
      if (before && (before.look !== node.look || !areSame(before.children, children))) differing.push(subject);
      this.byId.set(id, node);
      this.bySubject.set(subject, node);
      return subject;
    };
    this.byId = new Map();
    const before = this.roots;
    this.roots = roots.map(place);
    if (!areSame(before, this.roots)) this.changed.fire(undefined);
    else if (differing.length > 0) this.changed.fire(differing);
  }

  dispose(): void {
    this.changed.dispose();
  }
}

const areSame = (a: object[], b: object[]) => a.length === b.length && a.every((one, index) => one === b[index]);
