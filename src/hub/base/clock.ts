/** The hub's only source of time, so that a test can move it. */
export interface Clock {
  now(): number;
  /** Calls `act` once, after `ms`. Returns the function that cancels it. */
  after(ms: number, act: () => void): Cancel;
}

export type Cancel = () => void;

export const systemClock: Clock = {
  now: () => Date.now(),
  after(ms, act) {
    const timer = setTimeout(act, ms);
    return () => clearTimeout(timer);
  },
};

export const sleep = (clock: Clock, ms: number): Promise<void> => new Promise((resolve) => clock.after(ms, resolve));

export function every(clock: Clock, ms: number, act: () => void): Cancel {
  let cancel = clock.after(ms, function repeat() {
    cancel = clock.after(ms, repeat);
    act();
  });
  return () => cancel();
}
