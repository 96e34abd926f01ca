import type { EnvelopeKind } from '../../../protocol/envelope';
import type { Message, MessageState } from '../../../protocol/model';
import { agentIdOf, type Party } from './party';

export interface StoredMessage {
  seq: number;
  id: string;
  session_id: string;
  ts: number;
  sender: Party;
  sender_name: string;
  recipient: Party;
  recipient_name: string;
  ref: string | null;
  kind: EnvelopeKind;
  source: Message['source'];
  /** `plain` is the person's text, for an agent CLI; any other program gets it as an envelope. */
  form: 'envelope' | 'plain' | 'raw';
  state: MessageState;
  reason: string | null;
  /** Stored before it is taken. `paused` and `handover` stand outside the queue. */
  step: 'waiting' | 'pasting' | 'submitting' | 'handover' | 'paused';
  attempt: number;
  /** The launch of the program that it was pasted into. */
  typed_into: string | null;
  unread: 0 | 1;
  /** The step before it, which must have succeeded. */
  follows: string | null;
  /** Of the turn that it started. */
  tools: Message['tools'];
}

export type NewMessage = Pick<
  StoredMessage,
  'session_id' | 'sender' | 'sender_name' | 'recipient' | 'recipient_name' | 'kind' | 'state'
> &
  Partial<Omit<StoredMessage, 'seq'>>;

export const isPending = ({ state }: StoredMessage): boolean => state === 'queued' || state === 'held';

export function toView(message: StoredMessage): Message {
  const { id, kind, ts, state, seq, session_id, source } = message;
  return {
    id,
    from: message.sender_name,
    ref: message.ref ?? undefined,
    kind,
    ts,
    to: message.recipient_name,
    state,
    reason: message.reason ?? undefined,
    seq,
    session_id,
    from_agent: agentIdOf(message.sender) ?? null,
    to_agent: agentIdOf(message.recipient) ?? null,
    source,
    unread: message.unread === 1,
    tools: message.tools,
  };
}

type Addressed = { party: Party; name: string };

export const between = (from: Addressed, to: Addressed) => ({
  sender: from.party,
  sender_name: from.name,
  recipient: to.party,
  recipient_name: to.name,
});
