import { type Nature, OPENS_STREAMS, type Wait } from '../../core/nature';
import { OPENS } from '../../sources/inner';
import { from } from '../../sources/simple';
import { toSource } from '../../sources/to-stream';
import type { Inner, Source, ValueOf } from '../../sources/types';
import { Gather } from '../../stages/gather';
import type { Lane } from '../../stages/lane';
import { mapped } from '../../stages/steps';
import type { Listed } from '../../stream/marked';
import { Stream } from '../../stream/stream';
import { zipAll } from './zip';

/** A tuple of the value types of a tuple of sources. */
export type ValuesOf<Sources> = { -readonly [Place in keyof Sources]: ValueOf<Sources[Place]> };

/** A tuple for a list of sources of different types, and otherwise an array. */
export type Combined<U, Sources extends readonly unknown[]> = number extends Sources['length']
  ? U[]
  : Sources extends readonly Inner<U>[]
    ? U[]
    : ValuesOf<Sources>;

/**
 * Reads a stream of sources at once, and emits an array of their latest values whenever one changes.
 *
 * - It first reads the whole list of sources. It emits nothing until each has given a value.
 * - Synchronous sources take turns.
 * - It ends when all the sources have ended, or when one ends without a value.
 * - In TypeScript, a list of streams of different types gives a tuple.
 *
 * @twinType <U, Sources extends readonly Inner<unknown>[] | [] = Inner<U>[]>(
 *   source: Sources | Source<Inner<U>>) => Stream<Combined<U, Sources>>
 * @example
 * const [width, height] = [_<number>(), _<number>()];
 * _([width, height]).combineLatest().each(console.log);
 * width.write(4);
 * height.write(3);
 * // => [ 4, 3 ]
 * width.write(5);
 * // => [ 5, 3 ]
 */
export function combineLatest<U>(this: Stream<Inner<U>>): Stream<U[]>;
export function combineLatest<T extends Inner<unknown>, Sources = T[]>(
  this: Listed<T, Sources>,
): Stream<ValuesOf<Sources>>;
export function combineLatest(this: Stream<Inner<unknown>>): Stream<unknown> {
  return new Stream(new CombineStage('combineLatest', this, OPENS));
}

/**
 * Applies the latest of `functions` to the latest value, whenever either changes.
 *
 * @example
 * _([1, 2]).ap(_.of((n: number) => n * 10)).toArray(console.log);
 * // => [ 10, 20 ]
 */
export function ap<T, U>(this: Stream<T>, functions: Source<(value: T) => U>): Stream<U> {
  const pairs = new Stream(
    new CombineStage('ap', from([this, toSource('ap', 'functions', functions)]), OPENS),
  );
  return mapped('ap', pairs as Stream<[T, (value: T) => U]>, ([value, apply]) => apply(value));
}

/**
 * Does the same as `zipAll`, under its name in Highland 3.
 *
 * @example
 * _([1, 2]).zipEach([[3, 4], [5, 6]]).toArray(console.log);
 * // => [ [ 1, 3, 5 ], [ 2, 4, 6 ] ]
 */
export function zipEach<T, U>(this: Stream<T>, others: Source<Source<U>>): Stream<(T | U)[]> {
  return (zipAll<T, U>).call(this, toSource('zipEach', 'others', others));
}

class CombineStage<T> extends Gather<T, T[]> {
  private readonly row: T[] = [];
  private heard = 0;

  get nature(): Nature {
    return { ...OPENS_STREAMS, holds: this.untilClear.bind(this), remembers: 'hidden' };
  }

  protected gathered(value: T, lane: Lane<T>): void {
    const { row } = this;
    if (!(lane.index in row)) this.heard++;
    row[lane.index] = value;
    this.due.push(lane);
    if (this.heard === this.lanes.length) this.output.send(row.slice());
  }

  override closed(lane: Lane<T>): void {
    if (!(lane.index in this.row)) this.output.finish();
    super.closed(lane);
  }

  protected step(): boolean {
    if (this.ended === this.lanes.length) this.output.finish();
    return false;
  }

  /** A value is done with once a row has gone out with it. Its repeats do not count. */
  private *untilClear(): Wait {
    while (this.heard > 0 && this.heard < this.lanes.length) yield;
  }
}
