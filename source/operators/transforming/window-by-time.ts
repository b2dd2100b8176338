import { FixedWindowsStage, SessionsStage, type TimeWindow } from '../../stages/time-windows';
import { Stream } from '../../stream/stream';
import { check, checkAmount, checkOptions } from '../../support/arguments';
import { badItem, type Selected, type Selector, type SelectorOf, toSelector } from '../../support/given';
import { hasMethod, ignore } from '../../support/guards';

/** The names of the properties of `T` that hold a time. */
type TimeName<T> = { [Name in keyof T]-?: T[Name] extends number | Date ? Name : never }[keyof T];

export type TimeWindowOptions<T> = {
  /** A value's time, as a number or a `Date`. A function, or a property's name. */
  time: ((value: T) => number | Date) | TimeName<T>;
  /** How far the latest time may pass a window's end before the window closes. 0 by default. */
  lateness?: number;
} & (
  | {
      /** How long each window is. */
      size: number;
      /** How much later each window starts than the last. `size` by default. */
      step?: number;
      gap?: undefined;
    }
  | {
      /** Makes sessions, which end so long after their last value. */
      gap: number;
      size?: undefined;
      step?: undefined;
    }
);

/** So many steps from 0, two neighbouring windows can still be told apart. */
const MOST_STEPS = 2 ** 52;

/**
 * Groups values by the time that they carry, and gives each window as `{ key, start, end, values }`.
 *
 * `time` and `key` are functions or property names. A time is a number or a `Date`, and each key has its own
 * windows. With `size`, they start at each multiple of `step`, which is `size` by default; a value between two
 * windows is dropped. With `gap`, they are sessions, which end `gap` after their last value. A window covers
 * `start <= time < end`, is never empty, and has its values in the order in which they came.
 *
 * A window comes out, in order of `end`, once a time of `end + lateness` or more has been seen on any key, or
 * when the stream ends. A value that is too late for all its windows is an error, `STRATH_LATE`. Errors pass at
 * once. Holds only the open windows, so a session that has come out is not reopened: a straggler starts another.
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
