import { oneLine } from '../../../common/text';
import { errnoOf, RzError } from '../../../protocol/errors';
import type { Request } from '../../../protocol/operations';
import type { Clock } from '../../base/clock';
import type { HeldLock } from '../../base/store/coordination';
import type { Store } from '../../base/store/store';
import { Wakeup } from '../../base/wakeup';

// After a reboot a holder's process id may be another program's, so being alive is not enough.
const RECLAIM_WITHIN_MS = 15_000;

/** A lock is held as long as its holder's connection. A new hub keeps it for a holder that comes back. */
export class Locks {
  private readonly connections = new Map<string, AbortSignal>();
  private readonly queue: { name: string; gone: AbortSignal }[] = [];
  private readonly changes: Wakeup;
  private readonly startedAt: number;

  constructor(
    private readonly clock: Clock,
    private readonly store: Store,
  ) {
    this.changes = new Wakeup(clock);
    this.startedAt = clock.now();
  }

  async acquire({ timeout_seconds, ...lock }: Request<'lock.acquire'>, gone: AbortSignal): Promise<void> {
    const { locks } = this.store;
    const place = { name: lock.name, gone };
    const take = () => {
      const holder = locks.get(lock.name);
      const isFirst = this.queue.find((other) => other.name === lock.name && !other.gone.aborted) === place;
      if (holder?.token !== lock.token && (!isFirst || (holder && this.isHeld(holder)))) return undefined;
      this.hold({ ...lock, command: oneLine(lock.command, 100) }, gone);
      return true;
    };
    this.queue.push(place);
    const isOurs = await this.changes.until(take, timeout_seconds, gone).finally(() => {
      this.queue.splice(this.queue.indexOf(place), 1);
      this.changes.fire();
    });
    if (isOurs) return;
    const holder = locks.get(lock.name);
    const by = holder ? `process ${holder.pid} holds it, for "${holder.command}"` : 'others were waiting first';
    throw new RzError('timeout', `The lock "${lock.name}" was not free within ${timeout_seconds} s: ${by}.`);
  }

  release({ name, token }: Request<'lock.release'>): void {
    this.connections.delete(token);
    this.store.locks.remove(name, token);
    this.changes.fire();
  }

  private hold(lock: HeldLock, gone: AbortSignal): void {
    this.store.locks.set(lock);
    this.connections.set(lock.token, gone);
    gone.addEventListener('abort', () => this.connections.get(lock.token) === gone && this.release(lock));
  }

  private isHeld({ token, pid }: HeldLock): boolean {
    return this.connections.has(token) || (this.clock.now() - this.startedAt < RECLAIM_WITHIN_MS && isAlive(pid));
  }
}

function isAlive(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return errnoOf(error) === 'EPERM';
  }
}
