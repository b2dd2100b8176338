import { Trait } from '../core/flag';
import { type Origin, Transform } from '../core/stage';
import { strathError } from '../support/errors';
import { Heap, type Ranked } from './heap';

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
abstract class WindowsStage<T, Open> extends Transform<T, TimeWindow<T, unknown>> {
  /** How many values have come. Of two windows with one end, that with the earlier first value goes first. */
  protected count = 0;
  private latest = -Infinity;
  private readonly deadlines = new Heap<Deadline<Open>>((a, b) => a.end - b.end, this.output);

  constructor(
    source: Origin<T>,
    private readonly timing: Timing<T>,
  ) {
    super('windowByTime', source, Trait.Passive);
  }

  override value(value: T): void {
    const { keyOf, timeOf } = this.timing;
    try {
      const time = timeOf(value);
      if (!this.add(value, time, keyOf(value))) throw this.lateError(value, time);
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
  private readonly open = new Map<number, Map<unknown, TimeWindow<T, unknown>>>();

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

interface Session<T> {
  readonly key: unknown;
  /** The place in the stream of its first value. */
  readonly rank: number;
  start: number;
  end: number;
  /** Its values, each ranked by its place in the stream. Empty once it has become part of another session. */
  entries: Ranked<T>[];
}

/** Windows that end `gap` after their last value. A value that comes out of order can join two into one. */
export class SessionsStage<T> extends WindowsStage<T, Session<T>> {
  /** Each key's sessions, in order of time. They never overlap. */
  private readonly open = new Map<unknown, Session<T>[]>();

  constructor(
    source: Origin<T>,
    timing: Timing<T>,
    private readonly gap: number,
  ) {
    super(source, timing);
  }

  protected add(value: T, time: number, key: unknown): boolean {
    const end = time + this.gap;
    const sessions = this.open.get(key) ?? [];
    const index = firstEndingAfter(sessions, time);
    let session = sessions[index];
    if (session === undefined || session.start >= end) {
      if (this.isClosed(end)) return false;
      session = { key, rank: this.count, start: time, end, entries: [] };
      sessions.splice(index, 0, session);
      this.open.set(key, sessions);
      this.setDeadline(session, end, session.rank);
    }
    // No session is shorter than `gap`, so a value reaches two at most.
    const next = sessions[index + 1];
    if (next !== undefined && next.start < end) sessions.splice(index, 2, (session = merged(session, next)));
    session.start = Math.min(session.start, time);
    session.end = Math.max(session.end, end);
    session.entries.push({ value, rank: this.count });
    return true;
  }

  protected expire(session: Session<T>, deadline: number): TimeWindow<T, unknown> | undefined {
    const { end, entries, key, rank, start } = session;
    if (entries.length === 0) return undefined;
    if (end > deadline) {
      this.setDeadline(session, end, rank);
      return undefined;
    }
    const sessions = this.open.get(key) as Session<T>[];
    sessions.shift();
    if (sessions.length === 0) this.open.delete(key);
    return { key, start, end, values: entries.sort((a, b) => a.rank - b.rank).map(({ value }) => value) };
  }
}

function firstEndingAfter(sessions: Session<unknown>[], time: number): number {
  let low = 0;
  for (let high = sessions.length; low < high;) {
    const middle = (low + high) >>> 1;
    if ((sessions[middle] as Session<unknown>).end > time) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** Keeps the session that was opened first, and copies the fewer values. */
function merged<T>(earlier: Session<T>, later: Session<T>): Session<T> {
  const [kept, dropped] = earlier.rank < later.rank ? [earlier, later] : [later, earlier];
  const [more, fewer] =
    kept.entries.length < dropped.entries.length
      ? [dropped.entries, kept.entries]
      : [kept.entries, dropped.entries];
  for (const entry of fewer) more.push(entry);
  dropped.entries = [];
  return Object.assign(kept, { start: earlier.start, end: later.end, entries: more });
}
