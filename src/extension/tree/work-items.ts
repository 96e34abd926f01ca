import path from 'node:path';
import type * as vscode from 'vscode';
import { describeWork } from '../../wording/presentation';
import { oneLine, someOf } from '../../common/text';
import type { ChangedFile, WorktreeView } from '../../protocol/worktrees';
import { iconOf, openOnClick, tooltipOf } from './item-parts';
import { listOf } from './row-text';

const warning = () => iconOf('warning', 'list.warningForeground');

/** The amounts come first, since a narrow sidebar cuts the end off. */
export function workItem(work: WorktreeView): vscode.TreeItem {
  const { id, name, state, branch, base, overlaps, agent_id, uncommitted, changed, files } = work;
  const shared = overlaps.map((other) => `${other.name}: ${someOf(other.files, 5)}`).join('; ');
  const amounts = describeWork(work);
  const notes = [agent_id === null && `${name} is closed`, branch].filter(Boolean).join(' · ');
  return {
    id: `work ${id}`,
    label: amounts,
    description: notes,
    tooltip: tooltipOf([
      ['Branch', `${branch}, from ${base}`],
      ['Changes', `${amounts}${changed > files.length ? `, of which ${files.length} are listed` : ''}`],
      ['Not committed', uncommitted > 0 ? String(uncommitted) : undefined],
      ['Also changed by', shared],
      ['Folder', work.path],
    ]),
    iconPath: shared || state === 'missing' ? warning() : iconOf('git-branch'),
    contextValue: agent_id === null || state === 'missing' ? 'work restorable' : 'work',
    accessibilityInformation: { label: `${notes}, ${amounts}${shared && `, also changed by ${shared}`}` },
    command: openOnClick,
  };
}

export function fileItem(work: WorktreeView, file: ChangedFile): vscode.TreeItem {
  const others = work.overlaps.filter(({ files }) => files.includes(file.path)).map(({ name }) => name);
  const shared = others.length > 0 && `also changed by ${listOf(others)}`;
  const folder = path.posix.dirname(file.path).replace(/^\.$/, '');
  const icon = { added: 'diff-added', deleted: 'diff-removed', modified: 'diff-modified', renamed: 'diff-renamed' }[
    file.status
  ];
  const label = oneLine(path.posix.basename(file.path), 120);
  return {
    id: `work ${work.id}/${file.path}/file`,
    label,
    description: [shared, oneLine(folder, 200)].filter(Boolean).join(' · '),
    tooltip: [file.path, file.status + (file.from ? ` from ${file.from}` : ''), shared].filter(Boolean).join(', '),
    iconPath: shared ? warning() : iconOf(icon, `gitDecoration.${file.status}ResourceForeground`),
    accessibilityInformation: { label: [label, file.status, shared].filter(Boolean).join(', ') },
    command: openOnClick,
  };
}
