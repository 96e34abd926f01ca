import { RzError } from '../../../protocol/errors';
import { limits } from '../../../protocol/limits';
import type { Request } from '../../../protocol/operations';
import type { Clock } from '../../base/clock';
import type { Store } from '../../base/store/store';
import { Wakeup } from '../../base/wakeup';

interface Waiter {
  sessionId: string;
  name: string;
  gone: AbortSignal;
  isWoken?: true;
}

/** A signal wakes all who wait for it. If nobody does, it is kept for the next one, so that it cannot come too early. */
export class Signals {
  private readonly waiters = new Set<Waiter>();
  /** For waiters that were still reconnecting, after a restart of the hub. */
  private readonly sentAt = new Map<string, number>();
  private readonly changes: Wakeup;

  constructor(
    private readonly clock: Clock,
    private readonly store: Store,
  ) {
    this.changes = new Wakeup(clock);
  }

  /** Resolves with how many it woke. With a timeout, it waits for there to be one. */
  async send(sessionId: string, { name, timeout_seconds }: Request<'signal.send'>, gone: AbortSignal): Promise<number> {
    const { signals } = this.store;
    this.sentAt.set(`${sessionId} ${name}`, this.clock.now());
    const waiting = [...this.waiters].filter(
      (waiter) => waiter.sessionId === sessionId && waiter.name === name && !waiter.isWoken && !waiter.gone.aborted,
    );
    for (const waiter of waiting) waiter.isWoken = true;
    this.changes.fire();
    if (waiting.length > 0) return waiting.length;

    if (signals.names(sessionId).filter((kept) => kept !== name).length >= limits.signals)
      throw new RzError('limit', `${limits.signals} signals are kept already: take some with "rz wait --signal".`);
    signals.keep(sessionId, name);
    if (timeout_seconds === undefined) return 0;
    const isTaken = () => !signals.names(sessionId).includes(name) || undefined;
    if (await this.changes.until(isTaken, timeout_seconds, gone)) return 1;
    throw new RzError(
      'timeout',
      `Nobody waited for "${name}" in ${timeout_seconds} s: it is kept for the next who does.`,
    );
  }

  async wait(
    sessionId: string,
    { name, timeout_seconds, since = Infinity }: Request<'signal.wait'>,
    gone: AbortSignal,
  ): Promise<void> {
    const hasMissedIt = since < (this.sentAt.get(`${sessionId} ${name}`) ?? 0);
    if (this.store.signals.take(sessionId, name) || hasMissedIt) return this.changes.fire();
    const waiter: Waiter = { sessionId, name, gone };
    this.waiters.add(waiter);
    await this.changes.until(() => waiter.isWoken, timeout_seconds, gone);
    this.waiters.delete(waiter);
    if (!waiter.isWoken) throw new RzError('timeout', `The signal "${name}" did not come in ${timeout_seconds} s.`);
  }
}
