import { setImmediate as breathe } from 'node:timers/promises';
import { DAY_MS } from '../../../common/durations';
import type { Cancel, Clock } from '../../base/clock';
import type { Log } from '../../base/log';
import type { Settings } from '../../base/settings';
import type { Store } from '../../base/store/store';

const EVERY_MS = 3_600_000;

/** Deletes the history that is older than `history_days`, a little at a time. */
export class Retention {
  private cancelTimer: Cancel | undefined;

  constructor(
    private readonly clock: Clock,
    private readonly log: Log,
    private readonly store: Store,
    private readonly settings: Settings,
  ) {}

  start(): void {
    const prune = () => void this.prune().catch((error: unknown) => this.log.error('delete old history', error));
    this.cancelTimer = this.clock.every(EVERY_MS, prune);
    prune();
  }

  stop(): void {
    this.cancelTimer?.();
    this.cancelTimer = undefined;
  }

  private async prune(): Promise<void> {
    const { store, settings } = this;
    const days = settings.for(undefined).history_days;
    if (days === 0) return;
    const before = this.clock.now() - days * DAY_MS;
    const withWork = store.worktrees.all().flatMap(({ run_id }) => run_id ?? []);
    store.runs.deleteEndedBefore(before, withWork);
    while (this.cancelTimer && (store.messages.deleteSomeBefore(before) || store.history.deleteSomeBefore(before)))
      await breathe();
  }
}
