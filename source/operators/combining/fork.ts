import { hubOf } from '../../stream/hub';
import { Stream } from '../../stream/stream';

/**
 * Returns a stream that gets every item of this one, and can be called again for more readers.
 *
 * - The source goes at the pace of the slowest fork, and does not start until every fork has a consumer.
 * - A fork that finishes or is destroyed no longer slows the others. The source is closed when the last fork
 *   has gone.
 *
 * [Several readers](../guide/sharing.md) compares it with the other ways to share a stream.
 *
 * @example
 * const numbers = _([1, 2]);
 * const [doubles, squares] = [numbers.fork(), numbers.fork()];
 * doubles.map((n) => n * 2).toArray(console.log);
 * squares.map((n) => n * n).toArray(console.log);
 * // => [ 2, 4 ]
 * // => [ 1, 4 ]
 */
export function fork<T>(this: Stream<T>): Stream<T> {
  return new Stream(hubOf(this).branch('fork'));
}

/**
 * Returns a stream that gets a copy of each item that passes through this one.
 *
 * The observer does not start this stream or slow it down. Items that it has not read wait in memory without
 * limit.
 *
 * @example
 * const numbers = _([1, 2, 3]);
 * numbers.observe().last().each(console.log);
 * numbers.done(() => console.log('done'));
 * // => done
 * // => 3
 */
export function observe<T>(this: Stream<T>): Stream<T> {
  return new Stream(hubOf(this).branch('observe'));
}
