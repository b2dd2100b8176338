import { Trait } from '../../core/flag';
import { type Inquiry, type Nature, STATELESS, type Wait } from '../../core/nature';
import { Transform } from '../../core/stage';
import { Timer } from '../../stages/timer';
import { Stream } from '../../stream/stream';
import { check } from '../../support/arguments';
import { checkKey, isSameKey, type Selector, toSelector, toWeigher } from '../../support/given';
import { ignore } from '../../support/guards';

/**
 * Groups the values into arrays of `size`.
 *
 * The last array may be shorter. An error overtakes the values that are waiting for their array to fill. If
 * the source has failed for good, those go out first; an abort does not wait for them.
 *
 * @example
 * _([1, 2, 3]).batch(2).toArray(console.log);
 * // => [ [ 1, 2 ], [ 3 ] ]
 */
export function batch<T>(this: Stream<T>, size: number): Stream<T[]> {
  return new Stream(new BatchStage('batch', this, -1, size));
}

/**
 * Works like `batch`, but emits a batch that is not full once its first value has waited `milliseconds`.
 *
 * @example
 * const input = _<number>();
 * input.batchWithTimeOrCount(10, 100).each(console.log);
 * input.write(1);
 * // => [ 1 ]
 */
export function batchWithTimeOrCount<T>(this: Stream<T>, milliseconds: number, size: number): Stream<T[]> {
  return new Stream(new BatchStage('batchWithTimeOrCount', this, milliseconds, size));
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

export class BatchStage<T> extends Transform<T, T[]> {
  values: T[] = [];
  private readonly timer: Timer | undefined;

  constructor(
    name: string,
    source: Stream<T>,
    private readonly milliseconds: number,
    private readonly size: number,
  ) {
    super(name, source, Trait.Passive | Trait.Salvages);
    this.timer = milliseconds >= 0 ? new Timer(this.output) : undefined;
  }

  get nature(): Nature {
    return { ...STATELESS, holds: (inquiry) => untilBatchIsSent(this, inquiry) };
  }

  /** @compiled */
  override value(value: T): void {
    const count = this.values.push(value);
    if (count === this.size) this.flush();
    else if (count === 1) this.timer?.start(this.milliseconds, this.flush.bind(this));
  }

  override flush(): void {
    const { values } = this;
    if (values.length === 0) return;
    this.values = [];
    this.timer?.close();
    this.output.send(values);
  }
}

/** Cuts batches by what `callback` says of each value. */
export abstract class Batcher<T, Measure> extends Transform<T, T[]> {
  values: T[] = [];

  constructor(
    name: string,
    source: Stream<T>,
    readonly callback: (value: T) => Measure,
  ) {
    super(name, source, Trait.Passive | Trait.Salvages);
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

  protected abstract add(value: T, measured: Measure): void;

  /** Begins the next batch, and only then sends this one, since a consumer may do anything. */
  protected restart(next: T[]): void {
    const { values } = this;
    this.values = next;
    if (values.length > 0) this.output.send(values);
  }
}

const NO_BATCH = { values: [], flush: ignore };

class RunStage<T> extends Batcher<T, unknown> {
  private key: unknown = undefined;

  get nature(): Nature {
    return {
      ...STATELESS,
      holds: (inquiry) => untilBatchIsSent(inquiry.savesState ? NO_BATCH : this, inquiry),
      remembers: {
        save: () => [new Set([this.key]), this.values],
        restore: (saved: [Set<unknown>, T[]]) => void ([[this.key], this.values] = saved),
      },
    };
  }

  protected add(value: T, key: unknown): void {
    const isSame = isSameKey(key, this.key);
    this.key = key;
    if (!isSame) checkKey(this.name, key);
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

  get nature(): Nature {
    return { ...STATELESS, holds: (inquiry) => untilBatchIsSent(this, inquiry) };
  }

  protected add(value: T, weight: number): void {
    const fits = this.values.length > 0 && this.total + weight <= this.max;
    this.total = fits ? this.total + weight : weight;
    if (fits) this.values.push(value);
    else this.restart([value]);
    if (this.total >= this.max) this.flush();
  }
}

/** For a stage that collects `values`, and puts a new array in their place when it sends them. */
function* untilBatchIsSent(stage: { values: unknown[]; flush(): void }, inquiry: Inquiry): Wait {
  const { values } = stage;
  while (values.length > 0 && stage.values === values) {
    if (inquiry.isOverdue) stage.flush();
    else yield;
  }
}
