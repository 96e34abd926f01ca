import { setImmediate as breathe } from 'node:timers/promises';
import { DAY_MS } from '../../../common/durations';
import type { Core } from '../../base/core';

const EVERY_MS = 3_600_000;

/** Deletes the history that is older than `history_days`, a little at a time. */
export class Retention {
  private timer: NodeJS.Timeout | undefined;

  constructor(private readonly core: Core) {}

  start(): void {
    const prune = () => void this.prune().catch((error: unknown) => this.core.log.error('delete old history', error));
    this.timer = setInterval(prune, EVERY_MS);
    prune();
  }

  stop(): void {
    clearInterval(this.timer);
    this.timer = undefined;
  }

  private async prune(): Promise<void> {
    const { store, settings } = this.core;
    const days = settings.for(undefined).history_days;
    if (days === 0) return;
    const before = Date.now() - days * DAY_MS;
    const withWork = store.worktrees.all().flatMap(({ run_id }) => run_id ?? []);
    store.runs.deleteEndedBefore(before, withWork);
    while (this.timer && (store.messages.deleteSomeBefore(before) || store.history.deleteSomeBefore(before)))
      await breathe();
  }
}
