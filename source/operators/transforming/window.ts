import { Trait } from '../../core/flag';
import { Transform } from '../../core/stage';
import { type Holder, type Inquiry, untilBatchIsSent, type Wait } from '../../stages/holder';
import { Stream } from '../../stream/stream';
import { check, checkCount, checkOptions } from '../../support/arguments';
import { isSameKey, type Selector, toSelector, toWeigher } from '../../support/given';

export interface WindowOptions {
  /** How many values each window starts after the previous one. 1 by default. */
  step?: number;
}

/**
 * Emits a sliding window of the last `size` values.
 *
 * Each window is a new array, and only full ones are emitted. Errors pass at once.
 *
 * @example
 * _([1, 2, 3, 4]).window(3).toArray(console.log);
 * // => [ [ 1, 2, 3 ], [ 2, 3, 4 ] ]
 */
export function window<T>(this: Stream<T>, size: number, options: WindowOptions = {}): Stream<T[]> {
  checkCount('window', 'size', size);
  check(size < Infinity, 'window', 'size', 'finite', size);
  checkOptions('window', options, ['step']);
  const { step = 1 } = options;
  checkCount('window', 'step', step);
  return new Stream(new WindowStage(this, size, step));
}

/**
 * Groups consecutive values that have the same key into arrays.
 *
 * `key` is a function or a property name. It holds one array at a time. Errors pass at once.
 *
 * @example
 * _(['ant', 'asp', 'bee', 'ape']).batchBy((word) => word.charAt(0)).toArray(console.log);
 * // => [ [ 'ant', 'asp' ], [ 'bee' ], [ 'ape' ] ]
 */
export function batchBy<T>(this: Stream<T>, key: (value: T) => unknown): Stream<T[]>;
export function batchBy<T, Name extends keyof T>(this: Stream<T>, key: Name): Stream<T[]>;
export function batchBy<T>(this: Stream<T>, key: Selector<T>): Stream<T[]> {
  return new Stream(new RunStage('batchBy', this, toSelector('batchBy', 'key', key)));
}

/**
 * Groups the values into arrays whose total weight is at most `max`.
 *
 * `weigh` is a function or a property name. A value that weighs more than `max` gets an array to itself.
 * Errors pass at once.
 *
 * @example
 * _(['ab', 'cd', 'efg', 'h']).batchByWeight(4, 'length').toArray(console.log);
 * // => [ [ 'ab', 'cd' ], [ 'efg', 'h' ] ]
 */
export function batchByWeight<T>(this: Stream<T>, max: number, weigh: (value: T) => number): Stream<T[]>;
export function batchByWeight<Name extends PropertyKey, T extends Record<Name, number>>(
  this: Stream<T>,
  max: number,
  weigh: Name,
): Stream<T[]>;
export function batchByWeight<T>(this: Stream<T>, max: number, weigh: Selector<T>): Stream<T[]> {
  check(typeof max === 'number' && max > 0, 'batchByWeight', 'max', 'a positive number', max);
  return new Stream(new WeightStage(this, max, toWeigher('batchByWeight', weigh)));
}

export class WindowStage<T> extends Transform<T, T[]> implements Holder {
  private values: T[] = [];
  /** How many values lie between the last window and the next. */
  private gap = 0;

  constructor(
    source: Stream<T>,
    private readonly size: number,
    private readonly step: number,
  ) {
    super('window', source, Trait.Passive);
  }

  /** @compiled */
  override value(value: T): void {
    const { size, step, values } = this;
    if (this.gap-- > 0 || values.push(value) < size) return;
    this.values = values.slice(step);
    this.gap = step - size;
    this.output.send(values);
  }

  /** A value is held until the last window that has it is sent. Each window takes the array with it. */
  *untilClear(): Wait {
    for (let left = this.values.length; left > 0; left -= this.step) {
      const { values } = this;
      while (this.values === values) yield;
    }
  }
}

/** Cuts batches by what `callback` says of each value. */
export abstract class Batcher<T, Measure> extends Transform<T, T[]> implements Holder {
  values: T[] = [];

  constructor(
    name: string,
    source: Stream<T>,
    readonly callback: (value: T) => Measure,
  ) {
    super(name, source, Trait.Passive);
  }

  /** @compiled */
  override value(value: T): void {
    const { callback } = this;
    let measured;
    try {
      measured = callback(value);
    } catch (error) {
      this.output.fail(error, { value });
      return;
    }
    this.add(value, measured);
  }

  override flush(): void {
    this.restart([]);
  }

  untilClear(inquiry: Inquiry): Wait {
    return untilBatchIsSent(this, inquiry);
  }

  protected abstract add(value: T, measured: Measure): void;

  /** Begins the next batch, and only then sends this one, since a consumer may do anything. */
  protected restart(next: T[]): void {
    const { values } = this;
    this.values = next;
    if (values.length > 0) this.output.send(values);
  }
}

class RunStage<T> extends Batcher<T, unknown> {
  private key: unknown = undefined;

  protected add(value: T, key: unknown): void {
    const isSame = isSameKey(key, this.key);
    this.key = key;
    if (isSame) this.values.push(value);
    else this.restart([value]);
  }
}

class WeightStage<T> extends Batcher<T, number> {
  private total = 0;

  constructor(
    source: Stream<T>,
    private readonly max: number,
    weigh: (value: T) => number,
  ) {
    super('batchByWeight', source, weigh);
  }

  protected add(value: T, weight: number): void {
    const fits = this.values.length > 0 && this.total + weight <= this.max;
    this.total = fits ? this.total + weight : weight;
    if (fits) this.values.push(value);
    else this.restart([value]);
    if (this.total >= this.max) this.flush();
  }
}
