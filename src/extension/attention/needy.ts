import type { Member } from '../team';

/** Who needs the person: agents at a dialog, then those with an unread reply. */
export const needyOf = (agents: Member[]): Member[] => [
  ...agents.filter(({ row }) => row.status === 'needs-input'),
  ...agents.filter(({ row }) => row.status !== 'needs-input' && row.unread > 0),
];

/** Going on from the one visited last, so that a dialog which is left open does not hide the others. */
export function nextNeedy(agents: Member[], last: string | null | undefined): Member | undefined {
  const needy = needyOf(agents);
  return needy[(needy.findIndex(({ row }) => row.id === last) + 1) % needy.length];
}
