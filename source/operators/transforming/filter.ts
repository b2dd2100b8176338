import { filtered, sliced } from '../../stages/steps';
import type { Stream } from '../../stream/stream';
import { isYes } from '../../support/given';
import { warnOfExtraArgument } from '../../support/warnings';

/** The values that `compact` drops, besides `NaN`. */
export type Falsy = false | 0 | 0n | '' | null | undefined;

/**
 * Keeps the values that pass `test`.
 *
 * If `test` throws, the error takes the value's place. For an async test, see `filterAsync`.
 *
 * @example
 * _([1, 2, 3, 4]).filter((n) => n % 2 === 0).toArray(console.log);
 * // => [ 2, 4 ]
 */
export function filter<T, Kept extends T>(this: Stream<T>, test: (value: T) => value is Kept): Stream<Kept>;
export function filter<T>(this: Stream<T>, test: (value: T) => unknown): Stream<T>;
export function filter<T>(this: Stream<T>, test: (value: T) => unknown): Stream<T> {
  return filtered('filter', this, test);
}

/**
 * Drops the values that pass `test`.
 *
 * @example
 * _([1, 2, 3, 4]).reject((n) => n % 2 === 0).toArray(console.log);
 * // => [ 1, 3 ]
 */
export function reject<T, Dropped extends T>(
  this: Stream<T>,
  test: (value: T) => value is Dropped,
): Stream<Exclude<T, Dropped>>;
export function reject<T>(this: Stream<T>, test: (value: T) => unknown): Stream<T>;
export function reject<T>(this: Stream<T>, test: (value: T) => unknown): Stream<T> {
  return filtered('reject', this, rejectStep, test);
}

/**
 * Drops the falsy values.
 *
 * @example
 * _([0, 1, '', 'a', null]).compact().toArray(console.log);
 * // => [ 1, 'a' ]
 */
export function compact<T>(this: Stream<T>): Stream<Exclude<NonNullable<T>, Falsy>>;
export function compact(this: Stream<unknown>): Stream<unknown> {
  return filtered('compact', this, Boolean);
}

/**
 * Keeps the objects that have all the given property values.
 *
 * Values are compared with `===`.
 *
 * @curried <Given extends object>(properties: Given): <T extends { [Key in keyof Given]?: unknown }>(source: Source<T>) => Stream<T>
 * @example
 * _([{ kind: 'a', n: 1 }, { kind: 'b', n: 2 }]).where({ kind: 'b' }).toArray(console.log);
 * // => [ { kind: 'b', n: 2 } ]
 */
export function where<T>(this: Stream<T>, properties: Partial<NoInfer<T>>): Stream<T> {
  return filtered('where', this, whereStep, properties as Partial<T>);
}

/**
 * Emits the first value that passes `test`, and ends.
 *
 * @example
 * _([1, 2, 3]).find((n) => n > 1).toArray(console.log);
 * // => [ 2 ]
 */
export function find<T, Found extends T>(this: Stream<T>, test: (value: T) => value is Found): Stream<Found>;
export function find<T>(this: Stream<T>, test: (value: T) => unknown): Stream<T>;
export function find<T>(this: Stream<T>, test: (value: T) => unknown): Stream<T> {
  return sliced('find', filtered('find', this, test), 0, 1);
}

/**
 * Emits the first object that has all the given property values, and ends.
 *
 * Values are compared with `===`.
 *
 * @curried <Given extends object>(properties: Given): <T extends { [Key in keyof Given]?: unknown }>(source: Source<T>) => Stream<T>
 * @example
 * _([{ id: 1 }, { id: 2 }]).findWhere({ id: 2 }).toArray(console.log);
 * // => [ { id: 2 } ]
 */
export function findWhere<T>(this: Stream<T>, properties: Partial<NoInfer<T>>): Stream<T> {
  return sliced('findWhere', filtered('where', this, whereStep, properties as Partial<T>), 0, 1);
}

/**
 * Drops each value that is `===` to an earlier one.
 *
 * It remembers every distinct value. To compare objects by a key, see `uniqOn`.
 *
 * @example
 * _([1, 2, 1, 3]).uniq().toArray(console.log);
 * // => [ 1, 2, 3 ]
 */
export function uniq<T>(this: Stream<T>): Stream<T> {
  if (arguments.length > 0) warnOfExtraArgument('uniq', 'To compare by a key, use uniqOn.');
  return filtered('uniq', this, uniqStep, new Set<T>());
}

/**
 * Drops each value that `isSame` matches with an earlier one.
 *
 * It remembers every distinct value, and compares each new value with all of them. If values have a key,
 * prefer `uniqOn`.
 *
 * @example
 * _(['a', 'A', 'b']).uniqBy((x, y) => x.toLowerCase() === y.toLowerCase()).toArray(console.log);
 * // => [ 'a', 'b' ]
 */
export function uniqBy<T>(this: Stream<T>, isSame: (value: T, earlier: T) => unknown): Stream<T> {
  return filtered('uniqBy', this, uniqByStep, { isSame, seen: [] });
}

/** @compiled */
export function rejectStep<T>(value: T, test: (value: T) => unknown): boolean {
  return !isYes(test(value), 'reject');
}

/** @compiled */
export function whereStep<T>(value: T, wanted: Partial<T>): boolean {
  for (const key in wanted) if (value[key] !== wanted[key]) return false;
  return true;
}

/** @compiled */
export function uniqStep<T>(value: T, seen: Set<T>): boolean {
  return Number.isNaN(value) || seen.size < seen.add(value).size;
}

/** @compiled */
export function uniqByStep<T>(
  value: T,
  { isSame, seen }: { isSame: (value: T, earlier: T) => unknown; seen: T[] },
): boolean {
  for (const earlier of seen) if (isYes(isSame(value, earlier), 'uniqBy')) return false;
  seen.push(value);
  return true;
}
