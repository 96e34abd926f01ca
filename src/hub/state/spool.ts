import { readdirSync, readFileSync, statSync } from 'node:fs';
import path from 'node:path';
import { z } from 'zod';
import { stamped } from '../drivers/shared/events';
import type { Link } from '../drivers/shared/link';
import type { StateEvent } from './state-event';

export interface SpooledEvent {
  name: string;
  file: string;
  agentId: string;
  ticket: string;
  at: number;
}

/** The events that hooks and plugins have left, oldest first. A file is named AGENT.TICKET, or AGENT.TICKET.TIME if it is late. */
export function spooledEvents(folder: string): SpooledEvent[] {
  const events = readdirSync(folder).flatMap((name) => {
    const [agentId = '', ticket = '', time = ''] = name.split('.');
    const file = path.join(folder, name);
    const at = agentId === '' ? undefined : (timeIn(time) ?? statSync(file, { throwIfNoEntry: false })?.mtimeMs);
    return at === undefined ? [] : { name, file, agentId, ticket, at };
  });
  return events.sort((a, b) => a.at - b.at || a.name.localeCompare(b.name, 'en', { numeric: true }));
}

/** BSD's date gives only the seconds. */
function timeIn(text: string): number | undefined {
  if (/^\d{13}$/.test(text)) return Number(text);
  return /^\d{10}3N$/.test(text) ? Number(text.slice(0, 10)) * 1000 + 999 : undefined;
}

const ownFields = z.object({
  /** From an agent's launch script, whatever the program. */
  rz_script: z.enum(['launched', 'exited']).optional(),
  /** From a plugin, whose file may be written later than its event happened. */
  rz_at: z.number().optional(),
});

export function readSpooled(
  { file, ticket, at: writtenAt }: SpooledEvent,
  reader: Pick<Link, 'readHook'> | undefined,
): StateEvent[] {
  const payload: unknown = JSON.parse(readFileSync(file, 'utf8'));
  const { rz_script, rz_at } = ownFields.safeParse(payload).data ?? {};
  const at = Math.ceil(rz_at ?? writtenAt);
  if (rz_script === 'launched') return [{ type: 'launched', has_run: true, at, source: 'hub' }];
  if (rz_script === 'exited') return [{ type: 'gone', how: 'exited', by_script: true, at, source: 'hub' }];
  return stamped(reader?.readHook?.(payload, ticket) ?? [], 'hook', at);
}
