/** A clock that keeps up with the timers, also where a test fakes those and leaves the real clock alone. */
export class Clock {
  private lead = 0;

  constructor(private readonly read: () => number) {}

  now(): number {
    return this.read() + this.lead;
  }

  /** Notes that a timer set at `from` has fired for `due`. If the clock has hardly moved, the timer is believed. */
  waited(from: number, due: number): void {
    const missing = due - this.now();
    if (missing > Math.max((due - from) / 2, 2)) this.lead += missing;
  }
}
