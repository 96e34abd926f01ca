import type { Row } from '../../protocol/model';
import { looks, standingOf } from '../../wording/presentation';
import { AFTER_A_PROBLEM } from '../../wording/problems';
import { oneLine } from '../../common/text';

/** An agent's name. For a plain pane, the name that the person gave it, or else its program. */
export function labelOf(row: Row): string {
  const isUnnamed = /^Pane #\d+$|^\S+@\S+:/.test(row.title) || row.title === '';
  const program = row.command?.replace(/^\S*\//, '');
  return oneLine(row.name ?? (isUnnamed ? (program ?? row.title) : row.title), 64);
}

export const listOf = (names: string[]): string => new Intl.ListFormat('en').format(names);

export const namesOf = (members: { row: Row }[]): string => listOf(members.map(({ row }) => labelOf(row)));

/** The status comes first, since a narrow sidebar cuts the end off. */
export function describeRow(row: Row): string {
  if (row.id === null)
    return [row.exited && 'exited', row.floating && 'floating', row.pane_id].filter(Boolean).join(' · ');
  const waiting = row.pending > 0 && `${row.pending} waiting`;
  return [looks[standingOf(row)].label, waiting, row.backend_name, row.problem ?? row.activity ?? row.status_line]
    .filter(Boolean)
    .join(' · ');
}

export function detailsOf(row: Row): [label: string, value: string][] {
  const details: [string, string | number | null | false][] = [
    ['Kind', row.backend_name && `${row.backend_name}${row.adopted ? ', started by hand' : ''}`],
    ['Role', row.role],
    ['Status', row.id !== null && looks[standingOf(row)].label],
    ['Problem', row.problem && `${row.problem} ${AFTER_A_PROBLEM}`],
    ['Exit status', row.exit_status],
    ['Doing', row.activity],
    ['Says', row.status_line],
    ['Summary', row.summary],
    ['Unread replies', row.unread > 0 && row.unread],
    ['Messages waiting', row.pending > 0 && row.pending],
    ['Held because', row.held_reason],
    ['Folder', row.cwd],
    ['Branch', row.branch],
    ['Command', row.command && oneLine(row.command, 200)],
    ['Pane', row.pane_id && `${row.pane_id}, in tab ${row.tab}`],
  ];
  return details.flatMap(([label, value]) => (value === null || value === false ? [] : [[label, String(value)]]));
}

/** What a row can be asked to do. The manifest's menus match on these names. */
export function traitsOf(row: Row) {
  const isEnded = row.status === 'stopped' || row.status === 'exited';
  return {
    agent: row.id !== null,
    plain: row.id === null,
    pane: row.pane_id !== null,
    working: row.status === 'working',
    stoppable: row.id !== null && !row.adopted && !isEnded,
    resumable: row.id !== null && !row.adopted && isEnded,
    waiting: row.pending > 0,
    isolated: row.worktree !== null,
    briefed: row.brief !== null,
  };
}

export const has = (trait: keyof ReturnType<typeof traitsOf>) => (row: Row) => traitsOf(row)[trait];
