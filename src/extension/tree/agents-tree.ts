import * as vscode from 'vscode';
import type { Session } from '../../protocol/model';
import { looks, standingOf } from '../../protocol/presentation';
import { count } from '../../protocol/text';
import { needyOf } from '../attention/needy';
import { commandId } from '../commands/ids';
import { filesIn } from '../context/files';
import { isMember, type Member, type Subject, type Team } from '../team';
import { describeRow, detailsOf, labelOf, traitsOf } from './row-text';

export const TREE_VIEW = 'zellijAgents.agents';

/** The sidebar's sessions, agents and panes, and the state that picks its welcome text. */
export function registerTree(team: Team, onDrop: (files: string[], on: Subject) => void): vscode.Disposable {
  const changed = new vscode.EventEmitter<void>();
  const view = vscode.window.createTreeView<Subject>(TREE_VIEW, {
    canSelectMany: true,
    dragAndDropController: {
      dragMimeTypes: [],
      dropMimeTypes: ['text/uri-list'],
      async handleDrop(target, dropped) {
        const files = filesIn((await dropped.get('text/uri-list')?.asString())?.split(/\r?\n/) ?? []);
        if (target && target.row?.id !== null && files.length > 0) onDrop(files, target);
      },
    },
    treeDataProvider: {
      onDidChangeTreeData: changed.event,
      getChildren: (parent) =>
        parent
          ? parent.session.rows.map((row) => ({ session: parent.session, row }))
          : team.sessions.map((session) => ({ session })),
      getTreeItem: (subject) => (isMember(subject) ? memberItem(subject) : sessionItem(subject.session)),
    },
  });

  const update = () => {
    const state = team.problem === undefined ? (team.zellij?.state ?? 'connecting') : 'failed';
    void vscode.commands.executeCommand('setContext', 'zellijAgents.state', state);
    const value = needyOf(team.agents).length;
    view.badge = value > 0 ? { value, tooltip: `${count(value, 'agent')} waiting for you` } : undefined;
    changed.fire();
  };
  update();
  return vscode.Disposable.from(view, changed, team.onDidChange(update));
}

function sessionItem({ id, name, live, rows }: Session): vscode.TreeItem {
  const agents = count(rows.filter((row) => row.id !== null).length, 'agent');
  const hasStopped = rows.some((row) => row.status === 'stopped');
  return {
    id,
    label: name,
    description: live ? agents : `ended · ${agents} to resume`,
    tooltip: `Zellij session ${name}${live ? '' : ', which has ended'}`,
    iconPath: new vscode.ThemeIcon(live ? 'multiple-windows' : 'debug-disconnect'),
    contextValue: ['session', live && 'live', hasStopped && 'revivable'].filter(Boolean).join(' '),
    collapsibleState: vscode.TreeItemCollapsibleState.Expanded,
  };
}

function memberItem(member: Member): vscode.TreeItem {
  const { session, row } = member;
  const { icon, spins, color } = looks[standingOf(row)];
  const tooltip = new vscode.MarkdownString();
  for (const [label, value] of detailsOf(row))
    tooltip.appendMarkdown(`**${label}:** `).appendText(value).appendMarkdown('  \n');
  const isAgent = row.id !== null;
  return {
    id: `${session.id}/${row.id ?? row.pane_id}`,
    label: labelOf(row),
    description: describeRow(row),
    tooltip,
    iconPath: isAgent
      ? new vscode.ThemeIcon(
          spins ? `${icon}~spin` : icon,
          color === undefined ? undefined : new vscode.ThemeColor(color),
        )
      : new vscode.ThemeIcon('terminal'),
    contextValue: traitsOf(row),
    accessibilityInformation: { label: `${labelOf(row)}, ${describeRow(row)}` },
    command: { title: 'Open', command: commandId(isAgent ? 'openChat' : 'attachTerminal'), arguments: [member] },
  };
}
