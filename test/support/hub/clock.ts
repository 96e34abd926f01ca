import { setImmediate, setTimeout as sleep } from 'node:timers/promises';
import { Clock } from '../../../src/hub/base/clock';

const LONGEST_TIMEOUT_MS = 2 ** 31 - 1;

/** Runs with real time, and can be moved ahead of it. */
export class TestClock extends Clock {
  timers = new Set();
  isHalted = false;

  constructor(aheadMs = 0) {
    super();
    this.aheadMs = aheadMs;
  }

  now() {
    return Date.now() + this.aheadMs;
  }

  after(ms, act) {
    const timer = { at: this.now() + ms, act };
    if (!this.isHalted) this.timers.add(timer);
    this.arm();
    return () => void this.timers.delete(timer);
  }

  /** As if that time passed: each timer goes off in its turn. */
  async advance(ms) {
    const end = this.now() + ms;
    do {
      this.jump(Math.max(Math.min(this.nextAt(), end) - this.now(), 0));
      await setImmediate();
    } while (this.now() < end);
  }

  /** As if the machine had slept: whatever is overdue goes off once. */
  jump(ms) {
    this.aheadMs += ms;
    const due = [...this.timers].filter(({ at }) => at <= this.now()).sort((a, b) => a.at - b.at);
    for (const timer of due) if (this.timers.delete(timer)) timer.act();
    this.arm();
  }

  /** Runs up to ten times as fast until `work` settles. Time-outs come sooner too, but git is no quicker. */
  async hurry(work) {
    let isSettled = false;
    const result = Promise.resolve(work).finally(() => (isSettled = true));
    const settled = result.catch(() => {});
    while (!isSettled && !this.isHalted) {
      await Promise.race([sleep(10), settled]);
      if (!isSettled) await this.advance(90);
    }
    return result;
  }

  /** No timer goes off any more, as in a process that has ended. */
  halt() {
    this.isHalted = true;
    this.timers.clear();
    this.arm();
  }

  nextAt() {
    return Math.min(...[...this.timers].map(({ at }) => at));
  }

  arm() {
    clearTimeout(this.timeout);
    if (this.timers.size === 0) return;
    const wait = Math.min(Math.max(this.nextAt() - this.now(), 0), LONGEST_TIMEOUT_MS);
    this.timeout = setTimeout(() => this.jump(0), wait);
  }
}
