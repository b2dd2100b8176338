import { filtered, sliced } from '../../stages/steps';
import type { Stream } from '../../stream/stream';
import { isYes } from '../../support/given';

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
  return filtered('reject', this, rejectStep, test, 'nothing');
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
  return filtered('where', this, whereStep, properties as Partial<T>, 'nothing');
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
  return sliced('findWhere', filtered('where', this, whereStep, properties as Partial<T>, 'nothing'), 0, 1);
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
