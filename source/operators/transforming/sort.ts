import type { Stream } from '../../stream/stream';
import { warnOfExtraArgument } from '../../support/warnings';
import { collected } from '../aggregating/reduce';
import { sequenced } from '../combining/sequence';

/**
 * Sorts the values with `compare`, like an array's `sort`.
 *
 * It holds every value until the end. For more than fits in memory, see `sortOnDisk`.
 *
 * @example
 * _([10, 9, 1]).sortBy((a, b) => a - b).toArray(console.log);
 * // => [ 1, 9, 10 ]
 */
export function sortBy<T>(this: Stream<T>, compare: (a: T, b: T) => number): Stream<T> {
  return sorted('sortBy', this, compare);
}

/**
 * Sorts the values as strings, like an array's `sort` with no argument.
 *
 * It holds every value until the end. For numbers, or to sort with a function, see `sortBy`.
 *
 * @example
 * _(['b', 'c', 'a']).sort().toArray(console.log);
 * // => [ 'a', 'b', 'c' ]
 */
export function sort<T>(this: Stream<T>): Stream<T> {
  if (arguments.length > 0) warnOfExtraArgument('sort', 'To sort with a function, use sortBy.');
  return sorted('sort', this);
}

function sorted<T>(name: string, source: Stream<T>, compare?: (a: T, b: T) => number): Stream<T> {
  return sequenced(name, collected('collect', source), (values) => values.sort(compare));
}
