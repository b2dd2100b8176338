import { sliced } from '../../stages/steps';
import type { Stream } from '../../stream/stream';

/**
 * Gives the values from index `start` up to, but not including, `end`, and reads no further. Errors
 * pass and do not count.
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
 * Gives the first `count` values, and reads no further. The source's resources are closed a turn
 * later, unless something has begun to read the rest.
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
 * Gives the first value, and reads no further.
 *
 * @example
 * _([1, 2, 3]).head().toArray(console.log);
 * // => [ 1 ]
 */
export function head<T>(this: Stream<T>): Stream<T> {
  return sliced('head', this, 0, 1);
}
