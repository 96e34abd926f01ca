// The plugin acts only if it can rename the ticket to a receipt. So once we have taken a ticket back, it never will.
import { readdirSync, rmSync, unlinkSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { errnoOf } from '../../protocol/errors';

/** Resolves with whether the plugin took it. */
export async function withTicket(receipts: string, key: string, work: () => Promise<unknown>): Promise<boolean> {
  const ticket = path.join(receipts, `${key}.ticket`);
  writeFileSync(ticket, '');
  let wasTaken;
  try {
    await work();
  } finally {
    wasTaken = !takeBack(ticket);
  }
  return wasTaken;
}

function takeBack(ticket: string): boolean {
  try {
    unlinkSync(ticket);
    return true;
  } catch (error) {
    if (errnoOf(error) !== 'ENOENT') throw error;
    return false;
  }
}

/** Takes back what an earlier hub asked for, and clears away the screens that it never read. */
export function clearLeftovers(receipts: string): void {
  for (const name of readdirSync(receipts)) {
    if (/\.(?:ticket|screen)$/.test(name)) rmSync(path.join(receipts, name), { force: true });
  }
}
