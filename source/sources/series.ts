import { nil, type Nil } from '../core/nil';
import { Stage } from '../core/stage';
import { sendOrFinish } from '../stages/scripted';
import { Timed } from '../stages/timed';
import { Stream } from '../stream/stream';
import { check, checkAmount, checkFunction, checkOptions } from '../support/arguments';

export interface RangeOptions {
  /** The distance between two numbers, negative to count down. 1 by default. */
  step?: number;
}

/**
 * A stream of the numbers from `start` up to, but not including, `end`, which may be `Infinity`.
 *
 * @example
 * _.range(0, 10, { step: 3 }).toArray(console.log);
 * // => [ 0, 3, 6, 9 ]
 */
export function range(start: number, end: number, options: RangeOptions = {}): Stream<number> {
  check(Number.isFinite(start), 'range', 'start', 'a finite number', start);
  check(typeof end === 'number' && !Number.isNaN(end), 'range', 'end', 'a number', end);
  checkOptions('range', options);
  const { step = 1 } = options;
  check(Number.isFinite(step) && step !== 0, 'range', 'step', 'a finite number other than 0', step);
  let index = 0;
  return new Stream(
    new Series<number>('range', () => {
      // Multiplied, since rounding errors would add up.
      const value = start + step * index++;
      return (step > 0 ? value < end : value > end) ? value : nil;
    }),
  );
}

/**
 * A stream of `seed`, what `next` makes of that, and so on without end, unless `next` gives `nil`. If it
 * throws, the stream gives that error and ends.
 *
 * @example
 * _.iterate(1, (n) => n * 2).take(4).toArray(console.log);
 * // => [ 1, 2, 4, 8 ]
 */
export function iterate<T>(seed: T, next: (previous: T) => NoInfer<T> | Nil): Stream<T> {
  checkFunction('iterate', 'next', next);
  let value: T | Nil = seed;
  let calls = 0;
  return new Stream(
    new Series<T>('iterate', () => {
      if (calls++ === 0 || value === nil) return value;
      const previous = value as T;
      // What stays if `next` throws.
      value = nil;
      return (value = next(previous));
    }),
  );
}

/**
 * A stream that calls `make` for each value that is wanted, without end unless it gives `nil`. A throw
 * becomes an error item.
 *
 * @example
 * _.repeatedly(() => 'ho').take(3).toArray(console.log);
 * // => [ 'ho', 'ho', 'ho' ]
 */
export function repeatedly<T>(make: () => T | Nil): Stream<T> {
  checkFunction('repeatedly', 'make', make);
  return new Stream(new Series<T>('repeatedly', make));
}

/**
 * A stream of 0, 1, 2 and so on, one every `milliseconds` from the first demand. A slow reader delays
 * the next number, so none pile up.
 *
 * @example
 * console.log(await _.interval(5).take(3).toArray());
 * // => [ 0, 1, 2 ]
 */
export function interval(milliseconds: number): Stream<number> {
  checkAmount('interval', 'milliseconds', milliseconds);
  return new Stream(new IntervalSource(milliseconds));
}

class Series<T> extends Stage<T> {
  constructor(
    name: string,
    private readonly make: () => T | Nil,
  ) {
    super(name);
  }

  override produce(): void {
    const { make, output } = this;
    while (output.ready) {
      let value;
      try {
        value = make();
      } catch (error) {
        output.fail(error);
        continue;
      }
      sendOrFinish(output, value);
    }
  }
}

class IntervalSource extends Timed<never, number> {
  private count = 0;
  /** When the last tick was due. Counting from there keeps late timers from adding up. */
  private due = Infinity;

  constructor(private readonly milliseconds: number) {
    super('interval', undefined);
  }

  override produce(): void {
    if (this.isTiming) return;
    const now = Date.now();
    this.due = Math.max(Math.min(this.due, now) + this.milliseconds, now);
    this.startTimer(this.due - now, () => {
      this.output.send(this.count++);
      this.output.run();
    });
  }

  override waitingFor(): string {
    return 'to tick';
  }
}
