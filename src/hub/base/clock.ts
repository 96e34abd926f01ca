export type Cancel = () => void;

/** The hub's only source of time, so that a test can move it by overriding `now` and `after`. */
export class Clock {
  now(): number {
    return Date.now();
  }

  after(ms: number, act: () => void): Cancel {
    const timer = setTimeout(act, ms);
    return () => clearTimeout(timer);
  }

  every(ms: number, act: () => void): Cancel {
    const repeat = () => {
      cancel = this.after(ms, repeat);
      act();
    };
    let cancel = this.after(ms, repeat);
    return () => cancel();
  }

  sleep(ms: number): Promise<void> {
    return new Promise((resolve) => this.after(ms, resolve));
  }
}
