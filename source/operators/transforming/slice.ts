import { sliced } from '../../stages/steps';
import type { Stream } from '../../stream/stream';

/**
 * Emits the values from index `start` up to, but not including, `end`.
 *
 * It stops reading at `end`. Errors are passed on, and are not counted.
 *
 * @twin 2
 * @example
 * _(['a', 'b', 'c', 'd']).slice(1, 3).toArray(console.log);
 * // => [ 'b', 'c' ]
 */
export function slice<T>(this: Stream<T>, start?: number, end?: number): Stream<T> {
  return sliced('slice', this, start, end);
}

/**
 * Emits the first `count` values, and ends.
 *
 * The source is closed just afterwards, unless you [read the rest](../guide/closing.md#finish-early).
 *
 * @example
 * _([1, 2, 3]).take(2).toArray(console.log);
 * // => [ 1, 2 ]
 */
export function take<T>(this: Stream<T>, count: number): Stream<T> {
  return sliced('take', this, 0, count);
}

/**
 * Skips the first `count` values.
 *
 * @example
 * _([1, 2, 3]).drop(2).toArray(console.log);
 * // => [ 3 ]
 */
export function drop<T>(this: Stream<T>, count: number): Stream<T> {
  return sliced('drop', this, count, Infinity);
}

/**
 * Emits the first value, and ends.
 *
 * @example
 * _([1, 2, 3]).head().toArray(console.log);
 * // => [ 1 ]
 */
export function head<T>(this: Stream<T>): Stream<T> {
  return sliced('head', this, 0, 1);
}
