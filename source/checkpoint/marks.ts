import { DrainTracker, type Obstacle, type Span } from './drain-tracker';

/** When saves are due. */
export interface Pace {
  readonly every: number;
  readonly interval: number;
  /** True if a batch that still holds up one save when the next is due is sent as it is. */
  readonly cutsBatches: boolean;
}

/** A value of the source, and its position there, from 1. */
export interface Entry<T> {
  readonly value: T;
  readonly position: number;
}

/** A value that can be saved once its tracker is through. */
interface Mark<T> extends Entry<T> {
  readonly tracker: DrainTracker;
  /** When a batch has held it up for long enough. */
  readonly deadline: number;
}

/** How many marks may wait at once. One more takes the place of the newest. */
const MOST_MARKS = 16;
/** How many channels a poll may look at for each value that has come or gone since the last. */
const LOOKS_PER_VALUE = 8;
/** A poll that looks at no more than this is never put off when a mark is new. */
const FREE_LOOKS = 1024;

/** The values that a checkpoint will save once they are done, oldest first. */
export class Marks<T> {
  /** How many channels the last poll looked at. */
  cost = 0;
  /** How many more values must come or go before a poll is worth its cost. Without a mark, no number will do. */
  untilPoll = Infinity;
  private marks: Mark<T>[] = [];

  constructor(private readonly pace: Pace) {}

  get isEmpty(): boolean {
    return this.marks.length === 0;
  }

  get blocker(): string | undefined {
    return this.marks[0]?.tracker.blocker;
  }

  /** Says whether to poll at once. */
  add({ value, position }: Entry<T>, span: Span, isOverdue: boolean): boolean {
    const { marks, pace } = this;
    if (isOverdue || pace.cutsBatches) for (const { tracker } of marks) tracker.isOverdue = true;
    const tracker = Object.assign(new DrainTracker(span), { isOverdue });
    marks[Math.min(marks.length, MOST_MARKS - 1)] = {
      value,
      position,
      tracker,
      deadline: Date.now() + pace.interval,
    };
    this.untilPoll = Math.min(this.untilPoll, this.cost / LOOKS_PER_VALUE);
    return this.cost <= FREE_LOOKS;
  }

  /** Reports each mark that is done. Gives the reason if one never will be. */
  advance(onDone: (entry: Entry<T>) => void): Obstacle | undefined {
    const now = Date.now();
    this.cost = 0;
    for (const mark of [...this.marks]) {
      const { tracker } = mark;
      if (!this.marks.includes(mark)) continue;
      tracker.isOverdue ||= now >= mark.deadline;
      const isDone = tracker.advance();
      this.cost += tracker.cost;
      // A batch that the tracker has flushed may have led to an error, and so dropped the marks.
      if (!this.marks.includes(mark)) continue;
      if (tracker.obstacle !== undefined) return tracker.obstacle;
      if (!isDone) continue;
      this.marks.splice(0, this.marks.indexOf(mark) + 1);
      onDone(mark);
    }
    this.untilPoll = this.isEmpty ? Infinity : this.cost / LOOKS_PER_VALUE / this.marks.length;
    return undefined;
  }

  drop(): void {
    this.marks = [];
    this.untilPoll = Infinity;
  }
}
