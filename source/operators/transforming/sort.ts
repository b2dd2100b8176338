import type { Stream } from '../../stream/stream';
import { collected } from '../aggregating/reduce';
import { sequenced } from '../combining/sequence';

/**
 * Sorts the values with `compare`, as an array's `sort` would. Holds them all until the end.
 *
 * @example
 * _([10, 9, 1]).sortBy((a, b) => a - b).toArray(console.log);
 * // => [ 1, 9, 10 ]
 */
export function sortBy<T>(this: Stream<T>, compare: (a: T, b: T) => number): Stream<T> {
  return sorted('sortBy', this, compare);
}

/**
 * Sorts the values by their text, as an array's `sort` would. Holds them all until the end.
 *
 * @example
 * _(['b', 'c', 'a']).sort().toArray(console.log);
 * // => [ 'a', 'b', 'c' ]
 */
export function sort<T>(this: Stream<T>): Stream<T> {
  return sorted('sort', this);
}

function sorted<T>(name: string, source: Stream<T>, compare?: (a: T, b: T) => number): Stream<T> {
  return sequenced(name, collected('collect', source), (values) => values.sort(compare));
}
