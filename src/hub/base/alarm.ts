// A sleeping machine stops Node's timers, but not the clock.
const CHECK_CLOCK_MS = 5000;

/** Has `review` do what is due, at each of the times that it gives, and every few seconds while it gives any. */
export class Alarm {
  private timer: NodeJS.Timeout | undefined;
  isRunning = false;

  constructor(private readonly review: (now: number) => number[]) {}

  start(): void {
    this.isRunning = true;
    this.ring();
  }

  stop(): void {
    this.isRunning = false;
    clearTimeout(this.timer);
  }

  ring(): void {
    if (!this.isRunning) return;
    const now = Date.now();
    const times = this.review(now);
    const waits = times.flatMap((at) => (at > now ? at - now : []));
    clearTimeout(this.timer);
    if (times.length > 0) this.ringIn(Math.min(CHECK_CLOCK_MS, ...waits));
  }

  ringIn(ms: number): void {
    clearTimeout(this.timer);
    if (this.isRunning) this.timer = setTimeout(() => this.ring(), ms);
  }
}
