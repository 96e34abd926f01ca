import type { Envelope } from '../protocol/envelope';
import type { Message, MessageState } from '../protocol/model';
import { toWire } from '../protocol/wire';
import type { Span } from './scan';

/** A line of a log: an envelope, and what the store knew of its delivery. Scrollback has only the envelope. */
export type LogEntry = Envelope & { to?: string; state?: MessageState; reason?: string };

export interface Placed {
  range: Span;
  entry: LogEntry;
}

export interface Malformed {
  range: Span;
  problem: string;
}

/** The language server's own request, for what the editor draws over the lines in view. */
export const DECORATE = 'rz/decorate';

export interface DecorateParams {
  uri: string;
  lines: [first: number, last: number][];
}

export interface Decorated {
  version: number;
  entries: Placed[];
  /** In the order in which they first write. */
  senders: string[];
  /** In the whole log: errors, and messages that did not arrive. */
  failures: Span[];
}

export function toLogLine({ id, from, to, ref, kind, ts, state, reason }: Message): string {
  const entry: LogEntry = { id, from, to, ref, kind, ts, state, reason };
  return `${toWire(entry)}\n`;
}

export const hasFailed = ({ kind, state }: LogEntry): boolean =>
  kind.kind === 'error' || state === 'failed' || state === 'unconfirmed';

export const partiesOf = ({ from, to }: LogEntry): string => (to === undefined ? from : `${from} → ${to}`);
