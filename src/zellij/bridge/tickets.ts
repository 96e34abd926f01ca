// The plugin acts only if it can rename the ticket to a receipt. So once we have taken a ticket back, it never will.
import { readdirSync, rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';

export async function withTicket<T>(receipts: string, key: string, work: () => Promise<T>): Promise<T> {
  const ticket = path.join(receipts, `${key}.ticket`);
  writeFileSync(ticket, '');
  try {
    return await work();
  } finally {
    rmSync(ticket, { force: true });
  }
}

/** Takes back what an earlier hub asked for, and clears away the screens that it never read. */
export function clearLeftovers(receipts: string): void {
  for (const name of readdirSync(receipts)) {
    if (/\.(?:ticket|screen)$/.test(name)) rmSync(path.join(receipts, name), { force: true });
  }
}
