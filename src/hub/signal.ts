/** Lets a loop sleep until something that it cares about has happened. */
export class Signal {
  private readonly sleepers = new Set<() => void>();

  fire(): void {
    for (const wake of [...this.sleepers]) wake();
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
