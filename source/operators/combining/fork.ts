import { hubOf } from '../../stream/hub';
import { Stream } from '../../stream/stream';

/**
 * Makes one of several readers that share back-pressure: the source goes at the pace of the slowest,
 * and waits until every fork is read. A fork that is released stops holding the others back, and the
 * source is released with the last.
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
 * Makes a stream of whatever passes through this one, which neither starts it nor holds it back.
 * Items that the observer has not read wait without bound.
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
