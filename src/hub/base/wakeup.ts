/** Lets a loop sleep until something that it cares about has happened. */
export class Wakeup {
  private readonly sleepers = new Set<() => void>();

  fire(): void {
    for (const wake of [...this.sleepers]) wake();
  }

  /** Checks after each `fire`, and every second. Undefined if `seconds` run out first, or the caller has gone. */
  async until<T>(check: () => T | undefined, seconds: number | undefined, gone: AbortSignal): Promise<T | undefined> {
    const giveUpAt = Date.now() + (seconds ?? Infinity) * 1000;
    while (!gone.aborted) {
      const found = check();
      if (found !== undefined || Date.now() >= giveUpAt) return found;
      await this.wait(Math.min(giveUpAt - Date.now(), 1000));
    }
    return undefined;
  }

  /** Resolves at the next `fire`, or after `ms`. */
  wait(ms: number): Promise<void> {
    return new Promise((resolve) => {
      const wake = () => {
        clearTimeout(timer);
        this.sleepers.delete(wake);
        resolve();
      };
      const timer = setTimeout(wake, ms);
      this.sleepers.add(wake);
    });
  }
}
