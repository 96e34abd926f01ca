import * as vscode from 'vscode';
import { count } from '../../common/text';
import { needyOf } from '../attention/needy';
import { execute, orDismiss } from '../commands/register';
import { filesIn } from '../context/files';
import type { Subject, Team } from '../team';
import { childrenOf, matchingRows, type Arrangement } from './arrangement';
import { Nodes } from './nodes';
import { TREE_VIEW } from './progress';
import { foldOf, itemFor } from './tree-items';

const GROUP_BY = 'zellijAgents.tree.groupBy';

/** The sidebar's sessions, agents and panes, and the state that picks its welcome text. */
export class AgentsTree implements vscode.Disposable {
  private filter = '';
  private readonly nodes = new Nodes(itemFor, foldOf);
  private readonly view: vscode.TreeView<Subject>;
  private readonly subscriptions: vscode.Disposable;

  constructor(
    private readonly team: Team,
    onDrop: (files: string[], on: Subject) => void,
  ) {
    this.view = vscode.window.createTreeView<Subject>(TREE_VIEW, {
      canSelectMany: true,
      dragAndDropController: {
        dragMimeTypes: [],
        dropMimeTypes: ['text/uri-list'],
        async handleDrop(target, dropped) {
          const files = filesIn((await dropped.get('text/uri-list')?.asString())?.split(/\r?\n/) ?? []);
          if (target && !target.work && target.row?.id !== null && files.length > 0) onDrop(files, target);
        },
      },
      treeDataProvider: this.nodes,
    });
    this.update();
    this.subscriptions = vscode.Disposable.from(
      this.view,
      this.nodes,
      team.onDidChange(() => this.update()),
      vscode.workspace.onDidChangeConfiguration((change) => change.affectsConfiguration(GROUP_BY) && this.update()),
    );
  }

  async openSelected(): Promise<void> {
    const [subject] = this.view.selection;
    const command = subject?.work ? 'reviewChanges' : subject?.row?.id ? 'openChat' : 'attachTerminal';
    if (subject) await execute(command, subject);
  }

  async askFilter(): Promise<void> {
    const before = this.filter;
    const answer = await vscode.window.showInputBox({
      title: 'Filter Agents',
      placeHolder: 'A name, or a status such as working, needs input or done',
      value: before,
      // The tree follows the typing.
      validateInput: (text) => void this.setFilter(text),
    });
    this.setFilter(answer ?? before);
  }

  setFilter(text: string): void {
    this.filter = text.trim();
    this.update();
  }

  async askGrouping(): Promise<void> {
    const labels = { none: 'No Groups', tab: 'By Tab', parent: 'By Parent' };
    const items = Object.entries(labels).map(([value, label]) => ({
      value,
      label,
      description: value === this.arrangement.groupBy ? 'current' : undefined,
    }));
    const { value } = orDismiss(await vscode.window.showQuickPick(items, { title: 'Group Agents' }));
    await vscode.workspace.getConfiguration().update(GROUP_BY, value, vscode.ConfigurationTarget.Global);
  }

  dispose(): void {
    this.subscriptions.dispose();
  }

  private get arrangement(): Arrangement {
    const { filter, team } = this;
    // A run's own branch is in the Runs view.
    const worktrees = team.worktrees.filter(({ id, run_id }) => id !== run_id);
    return { filter, worktrees, groupBy: vscode.workspace.getConfiguration().get(GROUP_BY, 'none') };
  }

  private get roots(): Subject[] {
    const isShown = ({ session }: Subject) => this.filter === '' || matchingRows(session, this.filter).length > 0;
    return this.team.sessions.map((session) => ({ session })).filter(isShown);
  }

  private update(): void {
    const { team, view, filter } = this;
    const state = team.problem === undefined ? (team.zellij?.state ?? 'connecting') : 'failed';
    void vscode.commands.executeCommand('setContext', 'zellijAgents.state', state);
    void vscode.commands.executeCommand('setContext', 'zellijAgents.isFiltered', filter !== '');
    const value = needyOf(team.agents).length;
    view.badge = value > 0 ? { value, tooltip: `${count(value, 'agent')} waiting for you` } : undefined;
    view.description = filter && `"${filter}"`;
    view.message = filter !== '' && this.roots.length === 0 ? `Nothing matches "${filter}".` : undefined;
    const { arrangement } = this;
    this.nodes.show(this.roots, (parent) => childrenOf(parent, arrangement));
  }
}
