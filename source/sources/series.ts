import { type Nature, PULLED } from '../core/nature';
import { isNil, type Nil, nil } from '../core/nil';
import type { Description } from '../core/protocol';
import { Stage } from '../core/stage';
import { Lender } from '../stages/lane';
import { Timer } from '../stages/timer';
import { Stream } from '../stream/stream';
import { check, checkAmount, checkFunction, checkOptions } from '../support/arguments';

export interface RangeOptions {
  /** The distance between two numbers, negative to count down. 1 by default. */
  step?: number;
}

/**
 * Makes a stream of the numbers from `start` up to, but not including, `end`.
 *
 * `end` may be `Infinity`.
 *
 * @example
 * _.range(0, 10, { step: 3 }).toArray(console.log);
 * // => [ 0, 3, 6, 9 ]
 */
export function range(start: number, end: number, options: RangeOptions = {}): Stream<number> {
  check(Number.isFinite(start), 'range', 'start', 'a finite number', start);
  check(typeof end === 'number' && !Number.isNaN(end), 'range', 'end', 'a number', end);
  checkOptions('range', options, ['step']);
  const { step = 1 } = options;
  check(Number.isFinite(step) && step !== 0, 'range', 'step', 'a finite number other than 0', step);
  return new Stream(new RangeSource(start, end, step));
}

/**
 * Makes an endless stream of `seed`, `next(seed)`, `next(next(seed))` and so on.
 *
 * It ends if `next` returns `_.nil`. If `next` throws, it ends with that error.
 *
 * @example
 * _.iterate(1, (n) => n * 2).take(4).toArray(console.log);
 * // => [ 1, 2, 4, 8 ]
 */
export function iterate<T>(seed: T, next: (previous: T) => NoInfer<T> | Nil): Stream<T> {
  checkFunction('iterate', 'next', next);
  return new Stream(new IterateSource(seed, next));
}

/**
 * Makes an endless stream that calls `make` for each value.
 *
 * It ends if `make` returns `_.nil`. If `make` throws, the error takes that value's place.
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
 * Makes a stream of 0, 1, 2 and so on, with one number every `milliseconds`.
 *
 * The clock starts when reading starts. A slow reader delays the next number, so none pile up.
 *
 * @example
 * console.log(await _.interval(5).take(3).toArray());
 * // => [ 0, 1, 2 ]
 */
export function interval(milliseconds: number): Stream<number> {
  checkAmount('interval', 'milliseconds', milliseconds);
  return new Stream(new IntervalSource(milliseconds));
}

export class RangeSource extends Lender<number> {
  private index = 0;

  constructor(
    private readonly start: number,
    private readonly end: number,
    private readonly step: number,
  ) {
    super('range');
  }

  get nature(): Nature {
    return PULLED;
  }

  /** @compiled */
  override produce(): void {
    const { output } = this;
    while (output.wantsMore()) {
      if (this.isSpent()) output.finish();
      else output.send(this.start + this.step * this.index++);
    }
  }

  override get remaining(): number {
    const count = (this.end - this.start) / this.step - this.index;
    return count < Infinity ? count : 0;
  }

  lend(): number | Nil {
    return this.isSpent() ? nil : this.start + this.step * this.index++;
  }

  /** @compiled */
  override isSpent(): boolean {
    // Multiplied, since rounding errors would add up.
    const value = this.start + this.step * this.index;
    return this.step > 0 ? value >= this.end : value <= this.end;
  }
}

export class IterateSource<T> extends Stage<T> {
  private hasStarted = false;

  constructor(
    private last: T | Nil,
    readonly callback: (previous: T) => T | Nil,
  ) {
    super('iterate');
  }

  get nature(): Nature {
    return PULLED;
  }

  /** @compiled */
  override produce(): void {
    const { callback, output } = this;
    while (output.wantsMore()) {
      try {
        if (this.hasStarted) this.last = callback(this.last as T);
      } catch (error) {
        output.finishWith(error);
        return;
      }
      const { last } = this;
      this.hasStarted = true;
      if (isNil(last)) output.finish();
      else output.send(last);
    }
  }
}

export class Series<T> extends Stage<T> {
  constructor(
    name: string,
    readonly callback: () => T | Nil,
  ) {
    super(name);
  }

  get nature(): Nature {
    return PULLED;
  }

  /** @compiled */
  override produce(): void {
    const { callback, output } = this;
    while (output.wantsMore()) {
      let value;
      try {
        value = callback();
      } catch (error) {
        output.fail(error);
        continue;
      }
      if (isNil(value)) output.finish();
      else output.send(value);
    }
  }
}

class IntervalSource extends Stage<number> {
  private readonly timer = new Timer(this.output);
  private count = 0;
  /** When the last tick was due. Counting from there keeps late timers from adding up. */
  private due = Infinity;

  constructor(private readonly milliseconds: number) {
    super('interval');
  }

  get nature(): Nature {
    return PULLED;
  }

  override produce(): void {
    if (this.timer.isOpen) return;
    const now = Date.now();
    this.due = Math.max(Math.min(this.due, now) + this.milliseconds, now);
    this.timer.start(this.due - now, () => {
      this.output.send(this.count++);
      this.output.run();
    });
  }

  override describe(): Description {
    return { waitingFor: 'to tick' };
  }
}
