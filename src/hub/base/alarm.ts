// A sleeping machine stops Node's timers, but not the clock.
import type { Cancel, Clock } from './clock';

const CHECK_CLOCK_MS = 5000;

/** Has `review` do what is due, at each of the times that it gives, and every few seconds while it gives any. */
export class Alarm {
  private cancelTimer: Cancel | undefined;
  isRunning = false;

  constructor(
    private readonly clock: Clock,
    private readonly review: (now: number) => number[],
  ) {}

  start(): void {
    this.isRunning = true;
    this.ring();
  }

  stop(): void {
    this.isRunning = false;
    this.cancelTimer?.();
  }

  ring(): void {
    if (!this.isRunning) return;
    const now = this.clock.now();
    const times = this.review(now);
    const waits = times.flatMap((at) => (at > now ? at - now : []));
    this.cancelTimer?.();
    if (times.length > 0) this.ringIn(Math.min(CHECK_CLOCK_MS, ...waits));
  }

  ringIn(ms: number): void {
    this.cancelTimer?.();
    if (this.isRunning) this.cancelTimer = this.clock.after(ms, () => this.ring());
  }
}
