import type { Row } from '../../protocol/model';
import { standingOf } from '../../wording/presentation';
import type { Member } from '../team';

const URGENCY = ['dialog', 'problem', 'reply'] as const;

function needOf(row: Row): (typeof URGENCY)[number] | undefined {
  if (row.status === 'needs-input') return 'dialog';
  if (standingOf(row) === 'problem') return 'problem';
  return row.unread > 0 ? 'reply' : undefined;
}

/** Who needs the person: agents at a dialog, then those with a problem, then those with an unread reply. */
export const needyOf = (agents: Member[]): Member[] =>
  URGENCY.flatMap((need) => agents.filter(({ row }) => needOf(row) === need));

/** Going on from the one visited last, so that a dialog which is left open does not hide the others. */
export function nextNeedy(agents: Member[], last: string | null | undefined): Member | undefined {
  const needy = needyOf(agents);
  return needy[(needy.findIndex(({ row }) => row.id === last) + 1) % needy.length];
}
