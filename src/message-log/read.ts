import * as z from 'zod';
import { envelope, parseEnvelope } from '../protocol/envelope';
import { messageStates } from '../protocol/statuses';
import type { Malformed, Placed } from './entry';
import { scan } from './scan';

const logEntry = envelope.extend({
  to: z.string().optional().catch(undefined),
  state: z.enum(messageStates).optional().catch(undefined),
  reason: z.string().optional().catch(undefined),
});

export function readLog(text: string): { entries: Placed[]; malformed: Malformed[] } {
  const [entries, malformed]: [Placed[], Malformed[]] = [[], []];
  for (const { range, json, isClosed } of scan(text)) {
    const parsed = isClosed ? parseEnvelope(json, logEntry) : { problem: 'This envelope is cut off before its end.' };
    if (parsed.problem === undefined) entries.push({ range, entry: parsed.envelope });
    else malformed.push({ range, problem: parsed.problem });
  }
  return { entries, malformed };
}
