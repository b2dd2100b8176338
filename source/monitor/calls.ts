import type { Outcome } from '../core/meter';
import { Histogram, type Latency } from './histogram';
import type { ObservedCall } from './registry';

interface Timed {
  readonly start: number;
  readonly observed: ObservedCall[];
}

/** The async calls of one stage. All are counted, and those that are not timed count as the last that was. */
export class Calls {
  running = 0;
  retries = 0;
  private readonly timed = new Map<object, Timed>();
  private readonly histogram = new Histogram();
  private lastDuration: number | undefined = undefined;
  private untimed = 0;

  get latency(): Latency {
    this.countUntimed();
    return this.histogram.latency;
  }

  time(attempt: object, start: number, observed: ObservedCall[]): void {
    this.timed.set(attempt, { start, observed });
  }

  concluded(attempt: object, clock: { now(): number }, outcome: Outcome, error: unknown): void {
    // A call may be older than the monitor.
    if (this.running === 0) return;
    this.running--;
    const timed = this.timed.size === 0 ? undefined : this.timed.get(attempt);
    if (timed === undefined) {
      this.untimed++;
      return;
    }
    this.timed.delete(attempt);
    this.countUntimed();
    const duration = (this.lastDuration = clock.now() - timed.start);
    this.histogram.add(duration, 1);
    for (const call of timed.observed) call.concluded(duration, outcome, error);
  }

  private countUntimed(): void {
    if (this.untimed === 0 || this.lastDuration === undefined) return;
    this.histogram.add(this.lastDuration, this.untimed);
    this.untimed = 0;
  }
}
