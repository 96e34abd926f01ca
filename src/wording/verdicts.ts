import type { Row } from '../protocol/model';
import type { Output, Verdict } from '../protocol/operations';

export const isWaiting = ({ state }: { state: string }): boolean => state === 'queued' || state === 'held';

/** Why a message counts as not sent. One that is safely queued does not. */
export function whyNotSent({ id, state, reason }: Verdict): string | undefined {
  return state === 'delivered' || isWaiting({ state }) ? undefined : (reason ?? `Message ${id} was ${state}.`);
}

/** Why a sender who waited has no answer. */
export function whyNoReply(verdict: Verdict, target: string, seconds: number): string | undefined {
  const { id, state, reason = '', reply } = verdict;
  if (reply) return reply.kind.kind === 'error' ? `${target} did not answer: ${reply.kind.body.message}` : undefined;
  const where = isWaiting(verdict) ? 'is still queued, so do not send it again' : `is ${state}`;
  return (
    whyNotSent(verdict) ?? `No reply came from ${target} in ${seconds} s. Message ${id} ${where}. ${reason}`.trim()
  );
}

export function whyNotToAll(outcomes: Output<'message.broadcast'>): string | undefined {
  const missed = outcomes.filter(({ state }) => ['failed', 'unconfirmed', 'cancelled'].includes(state));
  return missed.length > 0 ? `The message did not reach ${missed.map(({ to }) => to).join(', ')}.` : undefined;
}

export function whyNotStarted({ status, exit_status, title, pane_id }: Row): string | undefined {
  if (status !== 'exited' || exit_status === 0) return undefined;
  return `${title} exited at once with status ${exit_status ?? 'unknown'}: "rz dump ${pane_id}" shows why.`;
}
