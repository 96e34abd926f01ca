import type { Clock } from './clock';

/** Lets a loop sleep until something that it cares about has happened. */
export class Wakeup {
  private readonly sleepers = new Set<() => void>();

  constructor(private readonly clock: Clock) {}

  fire(): void {
    for (const wake of [...this.sleepers]) wake();
  }

  /** Checks after each `fire`, and every second. Undefined if `seconds` run out first, or the caller has gone. */
  async until<T>(check: () => T | undefined, seconds: number | undefined, gone: AbortSignal): Promise<T | undefined> {
    const giveUpAt = this.clock.now() + (seconds ?? Infinity) * 1000;
    while (!gone.aborted) {
      const found = check();
      if (found !== undefined || this.clock.now() >= giveUpAt) return found;
      await this.wait(Math.min(giveUpAt - this.clock.now(), 1000));
    }
    return undefined;
  }

  /** Resolves at the next `fire`, or after `ms`. */
  wait(ms: number): Promise<void> {
    return new Promise((resolve) => {
      const wake = () => {
        cancel();
        this.sleepers.delete(wake);
        resolve();
      };
      const cancel = this.clock.after(ms, wake);
      this.sleepers.add(wake);
    });
  }
}
