import type { Row, Session } from '../../protocol/model';
import { looks, standingOf } from '../../wording/presentation';
import type { WorktreeView } from '../../protocol/worktrees';
import type { Subject, Tab } from '../team';
import { labelOf } from './row-text';

export interface Arrangement {
  groupBy: 'none' | 'tab' | 'parent';
  /** Words, each to be found in a name or a status. */
  filter: string;
  worktrees: WorktreeView[];
}

export const tabOf = ({ tab_id, tab }: Row): Tab | undefined =>
  tab_id === null ? undefined : { id: tab_id, name: tab ?? '' };

export const tabsOf = ({ rows }: Session): Tab[] =>
  [...new Map(rows.flatMap((row) => tabOf(row) ?? []).map((tab) => [tab.id, tab])).values()].sort(
    (a, b) => a.id - b.id,
  );

export function matchingRows({ name, rows }: Session, filter: string): Row[] {
  const words = filter.toLowerCase().split(/\s+/);
  return rows.filter((row) => {
    const status = row.id === null ? [] : [row.status, looks[standingOf(row)].label];
    const text = [name, labelOf(row), ...status].join(' ').toLowerCase();
    return words.every((word) => text.includes(word));
  });
}

/** What is under a node. A worktree is under its agent, or under its session once that agent is closed. */
export function childrenOf(parent: Subject, arrangement: Arrangement): Subject[] {
  const { session, row, tab, work, file } = parent;
  if (work) return file ? [] : work.files.map((changed) => ({ session, work, file: changed }));
  const isOwn = ({ agent_id, session_id }: WorktreeView) =>
    row
      ? row.id !== null && agent_id === row.id
      : !tab && agent_id === null && session_id === session.id && arrangement.filter === '';
  const own = arrangement.worktrees
    .filter((other) => other.state !== 'removed' && isOwn(other))
    .map((other) => ({ session, work: other }));
  return row ? [...own, ...rowsUnder(parent, arrangement)] : [...rowsUnder(parent, arrangement), ...own];
}

/** A row whose tab or parent is not shown goes directly under its session. */
function rowsUnder({ session, row: parent, tab }: Subject, { groupBy, filter }: Arrangement): Subject[] {
  const rows = matchingRows(session, filter);
  const members = (fits: (row: Row) => boolean) => rows.filter(fits).map((row) => ({ session, row }));
  if (tab) return members(({ tab_id }) => tab_id === tab.id);
  if (parent) return groupBy === 'parent' && parent.id !== null ? members((row) => row.parent_id === parent.id) : [];
  if (groupBy === 'parent')
    return members(({ parent_id }) => parent_id === null || rows.every(({ id }) => id !== parent_id));
  if (groupBy === 'none') return members(() => true);
  return [
    ...tabsOf({ ...session, rows }).map((tab) => ({ session, tab })),
    ...members(({ tab_id }) => tab_id === null),
  ];
}
