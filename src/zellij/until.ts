import { setTimeout as sleep } from 'node:timers/promises';
import { RzError } from '../protocol/errors';
import { DEADLINE_MS } from './command-line';

/** Looks until a change shows, since Zellij reports success for almost anything. */
export async function until<T>(attempt: string, look: () => Promise<T | undefined>): Promise<T> {
  for (const giveUpAt = Date.now() + DEADLINE_MS; Date.now() < giveUpAt; await sleep(25)) {
    const found = await look();
    if (found !== undefined) return found;
  }
  throw new RzError(
    'timeout',
    `Zellij did not ${attempt} within ${DEADLINE_MS / 1000} seconds: check that it still responds.`,
  );
}
