import { Stream } from '../../stream/stream';
import { check, checkAmount, checkOptions } from '../../support/arguments';
import { badItem, type Selected, type Selector, type SelectorOf, toSelector } from '../../support/given';
import { hasMethod, ignore } from '../../support/guards';
import { SessionsStage } from './sessions';
import { FixedWindowsStage, type TimeWindow } from './time-windows';

/** The names of the properties of `T` that hold a time. A primitive has none, though it has methods. */
type TimeName<T> = [T] extends [object]
  ? { [Name in keyof T]-?: T[Name] extends number | Date ? Name : never }[keyof T]
  : never;

export type TimeWindowOptions<T> = {
  /** Each value's time, as a number or a `Date`: a function or a property name. */
  time: ((value: T) => number | Date) | TimeName<T>;
  /** How long to keep a window open after its end, for values that come out of order. 0 by default. */
  lateness?: number;
} & (
  | {
      /** How long each window is. Give either this or `gap`. */
      size: number;
      /** The time from one window's start to the next one's. `size` by default. */
      step?: number;
      gap?: undefined;
    }
  | {
      /** In place of `size`: makes sessions, which end this long after their last value. */
      gap: number;
      size?: undefined;
      step?: undefined;
    }
);

/** So many steps from 0, two neighbouring windows can still be told apart. */
const MOST_STEPS = 2 ** 52;

/** How many windows one value may be in. Each is an object, and all of them are open at once. */
const DEEPEST_OVERLAP = 1_000_000;

/**
 * Groups values into windows by their timestamps, and emits each window as `{ key, start, end, values }`.
 *
 * Time comes from the values, and not from the clock. `time` and `key` are functions or property names. A
 * time is a number or a `Date`, so parse a string first. With dates, lengths of time are in milliseconds, and
 * so are `start` and `end`.
 *
 * With `key`, each key has windows of its own. There are two kinds of window:
 *
 * - With `size`, a window starts at each multiple of `step`, which is `size` by default. If `step` is larger,
 *   a value that falls between two windows is dropped. `size` may be at most 1,000,000 times `step`.
 * - With `gap`, a window is a session, which ends `gap` after its last value.
 *
 * A window covers `start <= time < end`. It is never empty, and its values are in the order in which they
 * came.
 *
 * All keys share one clock, which is the latest time seen so far. A window is emitted when that clock reaches
 * `end + lateness`, or when the stream ends. Windows come in the order of their `end`, and errors pass at once.
 * If the source fails for good, the open windows go out ahead of that error.
 *
 * One time that is far in the future makes all later values late. If a clock may be wrong, have `time` throw
 * for a time that cannot be right. That value then becomes an error, and the clock stays where it was.
 *
 * Only open windows are held. A value whose windows have all been emitted becomes a `STRATH_LATE` error. A
 * session that has been emitted is never reopened: a value that would have extended it starts a new one.
 *
 * @example
 * _([1, 4, 12, 9, 25])
 *   .windowByTime({ time: (n) => n, size: 10, lateness: 5 })
 *   .each(({ start, end, values }) => console.log(start, end, values));
 * // => 0 10 [ 1, 4, 9 ]
 * // => 10 20 [ 12 ]
 * // => 20 30 [ 25 ]
 */
export function windowByTime<Row, Key extends SelectorOf<Row>>(
  this: Stream<Row>,
  options: TimeWindowOptions<Row> & { key: Key },
): Stream<TimeWindow<Row, Selected<Row, Key>>>;
export function windowByTime<Row>(
  this: Stream<Row>,
  options: TimeWindowOptions<Row> & { key?: undefined },
): Stream<TimeWindow<Row>>;
export function windowByTime<T>(
  this: Stream<T>,
  options: TimeWindowOptions<T> & { key?: Selector<T> },
): Stream<TimeWindow<T, unknown>> {
  checkOptions('windowByTime', options, ['time', 'size', 'step', 'gap', 'key', 'lateness']);
  const { time, key, size, step = size, gap, lateness = 0 } = options;
  checkAmount('windowByTime', 'lateness', lateness);
  const keyOf = key === undefined ? ignore : toSelector<T>('windowByTime', 'key', key);
  let stage;
  if (gap === undefined) {
    checkLength('size', size);
    checkLength('step', step);
    check(
      size / step <= DEEPEST_OVERLAP,
      'windowByTime',
      'size',
      `at most ${DEEPEST_OVERLAP} times step`,
      size,
    );
    stage = new FixedWindowsStage(this, { timeOf: toTimeSelector(time, step), keyOf, lateness }, size, step);
  } else {
    checkLength('gap', gap);
    check(step === undefined, 'windowByTime', 'size and step', 'left out where gap is given', step);
    stage = new SessionsStage(this, { timeOf: toTimeSelector(time, gap), keyOf, lateness }, gap);
  }
  return new Stream(stage);
}

function checkLength(argument: string, given: unknown): asserts given is number {
  check(
    Number.isFinite(given) && (given as number) > 0,
    'windowByTime',
    argument,
    'a positive number',
    given,
  );
}

/** Gives a function that gives a value's time as a number, and throws if it has none that `step` can be added to. */
function toTimeSelector<T>(given: Selector<T>, step: number): (value: T) => number {
  const select = toSelector('windowByTime', 'time', given);
  const most = step * MOST_STEPS;
  return (value) => {
    const selected = select(value);
    const time = hasMethod(selected, 'getTime') ? selected.getTime() : selected;
    if (typeof time === 'number' && Math.abs(time) < most) return time;
    const expected = Number.isFinite(time)
      ? `a time within ${most} of 0`
      : 'a finite number or a valid Date as the time';
    throw badItem('windowByTime', expected, time, value);
  };
}
