/** A clock that keeps up with the timers, also where a test fakes those and leaves the real clock alone. */
export class Clock {
  private lead = 0;

  constructor(private readonly read: () => number) {}

  now(): number {
    return this.read() + this.lead;
  }

  /**
   * Notes that a timer set at `from` has fired for `due`. If the clock has hardly moved, the timer is believed.
   * Says whether the clock had kept up.
   */
  waited(from: number, due: number): boolean {
    const missing = due - this.now();
    const hasKeptUp = missing <= Math.max((due - from) / 2, 2);
    if (!hasKeptUp) this.lead += missing;
    return hasKeptUp;
  }
}

/** The `Date` that `steadyTime` last saw, and whether that is the runtime's own. */
let seenDate: unknown;
let isDateReal = false;

/**
 * Whole milliseconds on a clock that nobody can set. Under a fake `Date` they are that one's, since tests for
 * Highland fake it with the timers and leave `performance` running.
 */
export function steadyTime(): number {
  if (seenDate !== Date) {
    seenDate = Date;
    isDateReal = /^\s*function Date\(\) {\s*\[native code]/.test(Function.prototype.toString.call(Date));
  }
  return isDateReal && typeof performance === 'object' ? Math.floor(performance.now()) : Date.now();
}
