import type { ChannelMeter } from './channel-meter';
import type { Tally } from './tally';

// Time is measured in windows of a few values, in which the clock is read at every step. While a stage's code is on
// top of the stack, the time is that stage's. Otherwise it goes to each stage that the stream waits for.
//
// A stream whose values are slow goes from one window to the next, so all of its time is measured. After a quick
// window comes a rest, in which the channels only count, and whose time is shared out by what each value cost.

const SMALLEST_WINDOW = 32;

/** A window is quick if a value took fewer milliseconds than this to pass a channel. */
const QUICK = 0.02;

/** The milliseconds that a rest should last. */
const REST = 4;

/** The milliseconds after which a rest ends anyway, if the event loop turns. */
const PATIENCE = 1;

/** How many times as many values as its window a rest may have. */
const [SHORTEST_REST, LONGEST_REST] = [2, 1024];

/** The milliseconds that it takes to ask a stage whether it is waited for. Shorter waits are added up first. */
const LOOK = 0.0002;

export class Profiler {
  readonly clock: { now(): number } = (globalThis as Partial<typeof globalThis>).performance ?? Date;
  /** False in a rest. */
  isTiming = true;
  /** When the clock was last read. */
  last = 0;
  private current: Tally | undefined = undefined;
  /** How long it takes to read the clock, which may be longer than a stage takes. */
  private reading = Infinity;
  private waited = 0;
  private windowStart = 0;
  private count = 0;
  private factor = SHORTEST_REST;
  /** How many stages were busy at once in the last window, on average. */
  private overlap = 1;
  private timer: ReturnType<typeof setTimeout> | undefined = undefined;

  constructor(
    private readonly tallies: Set<Tally>,
    private readonly meters: Set<ChannelMeter>,
  ) {}

  start(): number {
    for (let round = 0; round < 16; round++)
      this.reading = Math.min(this.reading, Math.abs(this.clock.now() - this.clock.now()));
    return (this.last = this.windowStart = this.clock.now());
  }

  /** Calls a method as the work of a stage. */
  time<Self, Argument>(
    tally: Tally | undefined,
    method: (this: Self, argument: Argument) => void,
    self: Self,
    argument: Argument,
  ): void {
    this.tick();
    this.run(tally, method, self, argument);
  }

  /** The same, where the time since the last tick was the monitor's own, and so counts for no stage. */
  timeFromNow<Self, Argument>(
    tally: Tally | undefined,
    method: (this: Self, argument: Argument) => void,
    self: Self,
    argument: Argument,
  ): void {
    this.last = this.clock.now();
    this.run(tally, method, self, argument);
  }

  /** Accounts for the time so far. It must come before any change to what the stream waits for. */
  tick(): void {
    if (!this.isTiming) return;
    const { last } = this;
    const current = this.current?.supplier;
    const passed = Math.max((this.last = this.clock.now()) - last - this.reading, 0);
    if (current === undefined) {
      this.wait(passed);
      return;
    }
    current.busy += passed;
    current.recent += passed;
    current.working += Math.min(passed, current.longest);
    current.longest = Math.max(passed, current.longest);
  }

  /** A channel has come to a value that it was to show. A tick comes first. */
  sample(): void {
    if (!this.isTiming) this.wake();
    else if (++this.count >= Math.max(SMALLEST_WINDOW, this.meters.size * 2)) this.closeWindow();
  }

  /** Brings all counts and times up to date. */
  catchUp(): void {
    if (this.isTiming) this.tick();
    else this.wake();
  }

  private run<Self, Argument>(
    tally: Tally | undefined,
    method: (this: Self, argument: Argument) => void,
    self: Self,
    argument: Argument,
  ): void {
    const outer = this.current;
    this.current = tally;
    try {
      method.call(self, argument);
    } finally {
      this.tick();
      this.current = outer;
    }
  }

  private wait(time: number): void {
    const waited = (this.waited += time);
    if (waited < LOOK * this.tallies.size) return;
    this.waited = 0;
    for (const tally of this.tallies) {
      const culprit = tally.culprit();
      if (culprit === undefined) continue;
      culprit.busy += waited;
      culprit.recent += waited;
    }
  }

  private closeWindow(): void {
    const duration = this.last - this.windowStart;
    if (duration >= QUICK * this.count) {
      this.factor = Math.max(this.factor / 4, SHORTEST_REST);
      this.openWindow();
      return;
    }
    let busy = 0;
    for (const meter of this.meters) meter.rest(this.factor);
    for (const tally of this.tallies) {
      busy += tally.recent;
      tally.cost = tally.recent / Math.max(tally.traffic, 1);
      tally.traffic = 0;
    }
    this.overlap = busy > duration ? busy / duration : 1;
    this.isTiming = false;
    // No value would end the rest if the stream began to wait.
    this.timer = setTimeout(this.wake.bind(this, true), PATIENCE);
    (this.timer as { unref?(): void }).unref?.();
  }

  private openWindow(): void {
    this.windowStart = this.last;
    this.count = 0;
    for (const meter of this.meters) meter.showEach();
    for (const tally of this.tallies) tally.traffic = tally.recent = 0;
  }

  /** A value that is timed takes longer, by about the same at each stage. The length of the rest shows by how much. */
  private removeOverhead(actual: number): void {
    for (let round = 0; round < 3; round++) {
      let [excess, traffic] = [-actual, 0];
      for (const tally of this.tallies) {
        excess += tally.cost * tally.traffic;
        if (tally.cost > 0) traffic += tally.traffic;
      }
      if (excess <= 0) return;
      for (const tally of this.tallies) tally.cost = Math.max(tally.cost - excess / traffic, 0);
    }
  }

  private wake(hasWaited = false): void {
    const { last, overlap, tallies } = this;
    clearTimeout(this.timer);
    const duration = Math.max((this.last = this.clock.now()) - last, 0);
    let [expected, working] = [0, 0];
    for (const meter of this.meters) meter.settle();
    this.removeOverhead(duration * overlap);
    for (const tally of tallies) {
      expected += (tally.cost * tally.traffic) / overlap;
      working += tally.working;
    }
    // What the values do not explain was a wait, or else code that was slower than in the window.
    const extra = Math.max(duration - expected, 0);
    const isWait = hasWaited || working === 0;
    const scale = expected > duration ? duration / expected : 1;
    for (const tally of tallies)
      tally.busy += tally.cost * tally.traffic * scale + (isWait ? 0 : (extra * tally.working) / working);
    if (isWait) this.wait(extra);
    else if (duration < REST) this.factor = Math.min(this.factor * 4, LONGEST_REST);
    else if (duration > 4 * REST) this.factor = Math.max(this.factor / 2, SHORTEST_REST);
    this.isTiming = true;
    this.openWindow();
  }
}
