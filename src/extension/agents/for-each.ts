import { messageOf, RzError } from '../../protocol/errors';
import type { Member } from '../team';

/** Acts on all of them, whichever fail, and then throws one error for the failures. */
export async function forEachMember(members: Member[], act: (member: Member) => Promise<unknown>): Promise<void> {
  const results = await Promise.allSettled(members.map(act));
  const failures = results.flatMap((result): unknown[] => (result.status === 'rejected' ? [result.reason] : []));
  if (failures.length === 1) throw failures[0];
  if (failures.length > 1) throw new RzError('refused', failures.map(messageOf).join(' '), { cause: failures[0] });
}
