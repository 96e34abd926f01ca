import * as vscode from 'vscode';
import type { Session } from '../../protocol/model';
import { looks, standingOf } from '../../wording/presentation';
import { count, oneLine } from '../../common/text';
import { isMember, type Member, type Subject, type Tab } from '../team';
import type { Fold } from './nodes';
import { describeRow, detailsOf, labelOf, traitsOf } from './row-text';
import { contextOf, iconOf, openOnClick, tooltipOf } from './item-parts';
import { fileItem, workItem } from './work-items';

export function itemFor(subject: Subject): vscode.TreeItem {
  if (isMember(subject)) return memberItem(subject);
  if (subject.work) return subject.file ? fileItem(subject.work, subject.file) : workItem(subject.work);
  return subject.tab ? tabItem(subject.session, subject.tab) : sessionItem(subject.session);
}

const tabItem = (session: Session, { id, name }: Tab): vscode.TreeItem => ({
  id: `${session.id}/tab ${id}`,
  label: oneLine(name, 80),
  tooltip: `Zellij tab ${oneLine(name, 80)}`,
  iconPath: new vscode.ThemeIcon('window'),
  contextValue: 'tab',
});

function sessionItem({ id, name, live, rows }: Session): vscode.TreeItem {
  const size = rows.filter((row) => row.id !== null).length;
  const agents = count(size, 'agent');
  const hasStopped = rows.some((row) => row.status === 'stopped');
  return {
    id,
    label: name,
    description: live ? agents : `ended · ${agents} to resume`,
    tooltip: `Zellij session ${name}${live ? '' : ', which has ended'}`,
    iconPath: new vscode.ThemeIcon(live ? 'multiple-windows' : 'debug-disconnect'),
    contextValue: contextOf({ session: true, live, ended: !live, revivable: hasStopped, staffed: size > 0 }),
  };
}

function memberItem(member: Member): vscode.TreeItem {
  const { session, row } = member;
  const { icon, spins, color } = looks[standingOf(row)];
  const isAgent = row.id !== null;
  return {
    id: `${session.id}/${row.id ?? row.pane_id}`,
    label: labelOf(row),
    description: describeRow(row),
    tooltip: tooltipOf(detailsOf(row)),
    iconPath: isAgent ? iconOf(spins ? `${icon}~spin` : icon, color) : iconOf('terminal'),
    contextValue: contextOf(traitsOf(row)),
    accessibilityInformation: { label: `${labelOf(row)}, ${describeRow(row)}` },
    command: openOnClick,
  };
}

export function foldOf({ row, work }: Subject, children: Subject[]): Fold {
  if ((row ?? work) !== undefined && children.length === 0) return 'None';
  return work ? 'Collapsed' : 'Expanded';
}
