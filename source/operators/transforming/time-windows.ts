import { Trait } from '../../core/flag';
import { type Nature, STATELESS } from '../../core/nature';
import { type Origin, Transform } from '../../core/stage';
import { Heap, type Ranked } from '../../stages/heap';
import { strathError } from '../../support/errors';
import { checkKey } from '../../support/given';

/** The values of one key whose times are from `start` up to, and not including, `end`. */
export interface TimeWindow<T, Key = undefined> {
  key: Key;
  start: number;
  end: number;
  values: T[];
}

/** How a stage reads its values, and how long it waits for stragglers. */
export interface Timing<T> {
  readonly timeOf: (value: T) => number;
  readonly keyOf: (value: T) => unknown;
  readonly lateness: number;
}

/** A window's entry in the heap. */
interface Deadline<Open> {
  readonly end: number;
  readonly window: Open;
}

/** Keeps windows open until the latest time in the data has passed them, and sends them in order of `end`. */
export abstract class WindowsStage<T, Open> extends Transform<T, TimeWindow<T, unknown>> {
  /** How many values have come. Of two windows with one end, that with the earlier first value goes first. */
  protected count = 0;
  /** The open windows, in whatever form finds a value's quickly. */
  protected abstract open: Map<unknown, unknown>;
  private latest = -Infinity;
  private readonly deadlines = new Heap<Deadline<Open>>((a, b) => a.end - b.end, this.output);

  constructor(
    source: Origin<T>,
    private readonly timing: Timing<T>,
  ) {
    super('windowByTime', source, Trait.Passive | Trait.Salvages);
  }

  get nature(): Nature {
    const restore = ([deadlines, ...rest]: [
      Ranked<Deadline<Open>>[],
      typeof this.open,
      number,
      number,
    ]): void => {
      this.deadlines.restore(deadlines);
      [this.open, this.count, this.latest] = rest;
    };
    const save = (): unknown => [this.deadlines.entries, this.open, this.count, this.latest];
    return { ...STATELESS, holds: 'state', remembers: { save, restore } };
  }

  override value(value: T): void {
    const { keyOf, timeOf } = this.timing;
    try {
      const time = timeOf(value);
      const key = keyOf(value);
      checkKey(this.name, key);
      if (!this.add(value, time, key)) throw this.lateError(value, time);
      this.latest = Math.max(this.latest, time);
    } catch (error) {
      this.output.fail(error, { value });
      return;
    }
    this.count++;
    this.sendClosed();
  }

  override flush(): void {
    this.latest = Infinity;
    this.sendClosed();
  }

  /** Puts a value in its windows. Gives `false` if it has some, and all of them have closed. */
  protected abstract add(value: T, time: number, key: unknown): boolean;

  /** Forgets a window whose deadline has come, and gives it, unless the deadline no longer applies. */
  protected abstract expire(window: Open, end: number): TimeWindow<T, unknown> | undefined;

  protected isClosed(end: number): boolean {
    return this.latest >= end + this.timing.lateness;
  }

  protected setDeadline(window: Open, end: number, rank: number): void {
    this.deadlines.push({ value: { end, window }, rank });
  }

  private sendClosed(): void {
    const { deadlines } = this;
    while (deadlines.entries[0] !== undefined && this.isClosed(deadlines.entries[0].value.end)) {
      const { end, window } = deadlines.pop().value;
      const closed = this.expire(window, end);
      if (closed !== undefined) this.output.send(closed);
    }
  }

  private lateError(value: T, time: number): Error {
    const message = `windowByTime: the time ${time} came after ${this.latest}, too late for a lateness of ${this.timing.lateness}`;
    return strathError('LATE', message, { value });
  }
}

/** Windows of one size, which start at the multiples of `step`. */
export class FixedWindowsStage<T> extends WindowsStage<T, TimeWindow<T, unknown>> {
  /** By start, then by key, as there are few starts and may be many keys. */
  protected open = new Map<number, Map<unknown, TimeWindow<T, unknown>>>();

  constructor(
    source: Origin<T>,
    timing: Timing<T>,
    private readonly size: number,
    private readonly step: number,
  ) {
    super(source, timing);
  }

  protected add(value: T, time: number, key: unknown): boolean {
    const last = this.lastIndexAt(time);
    for (let index = last; this.endOf(index) > time; index--) {
      if (this.isClosed(this.endOf(index))) return index < last;
      this.windowAt(index, key).values.push(value);
    }
    return true;
  }

  protected expire(window: TimeWindow<T, unknown>): TimeWindow<T, unknown> {
    // The windows of all keys that share a start close together.
    this.open.delete(window.start);
    return window;
  }

  /** The number of the last window that starts at or before `time`. The division alone can be one out. */
  private lastIndexAt(time: number): number {
    const { step } = this;
    // Adding 0 turns -0 into 0.
    const near = Math.round(time / step) + 0;
    return near * step <= time ? near : near - 1;
  }

  /** Where windows meet, an end is worked out as the start that it meets is, so that rounding leaves no crack. */
  private endOf(index: number): number {
    const { size, step } = this;
    return Number.isInteger(size / step) ? (index + size / step) * step : index * step + size;
  }

  private windowAt(index: number, key: unknown): TimeWindow<T, unknown> {
    const start = index * this.step;
    let byKey = this.open.get(start);
    if (byKey === undefined) this.open.set(start, (byKey = new Map<unknown, TimeWindow<T, unknown>>()));
    let window = byKey.get(key);
    if (window === undefined) {
      byKey.set(key, (window = { key, start, end: this.endOf(index), values: [] }));
      this.setDeadline(window, window.end, this.count);
    }
    return window;
  }
}
