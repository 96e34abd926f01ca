import * as z from 'zod';
import { envelope, parseEnvelope } from '../envelope';
import type { Message } from '../model';
import { messageStates } from '../statuses';
import { toWire } from '../wire';
import { scan, type Span } from './scan';

/** A line of a log: an envelope, and what the store knew of its delivery. Scrollback has only the envelope. */
const logEntry = envelope.extend({
  to: z.string().optional().catch(undefined),
  state: z.enum(messageStates).optional().catch(undefined),
  reason: z.string().optional().catch(undefined),
});

export type LogEntry = z.infer<typeof logEntry>;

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

export function readLog(text: string): { entries: Placed[]; malformed: Malformed[] } {
  const [entries, malformed]: [Placed[], Malformed[]] = [[], []];
  for (const { range, json, isClosed } of scan(text)) {
    const parsed = isClosed ? parseEnvelope(json, logEntry) : { problem: 'This envelope is cut off before its end.' };
    if (parsed.problem === undefined) entries.push({ range, entry: parsed.envelope });
    else malformed.push({ range, problem: parsed.problem });
  }
  return { entries, malformed };
}

export function toLogLine({ id, from, to, ref, kind, ts, state, reason }: Message): string {
  const entry: LogEntry = { id, from, to, ref, kind, ts, state, reason };
  return `${toWire(entry)}\n`;
}

export const hasFailed = ({ kind, state }: LogEntry): boolean =>
  kind.kind === 'error' || state === 'failed' || state === 'unconfirmed';

export const partiesOf = ({ from, to }: LogEntry): string => (to === undefined ? from : `${from} → ${to}`);
