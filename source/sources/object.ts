import { mapped } from '../stages/steps';
import { Stream } from '../stream/stream';
import { ArraySource } from './array';

/**
 * Makes a stream of an object's own enumerable keys.
 *
 * @example
 * _.keys({ a: 1, b: 2 }).toArray(console.log);
 * // => [ 'a', 'b' ]
 */
export function keys(object: object): Stream<string> {
  // As in Highland, `null` and `undefined` simply have none.
  return new Stream(new ArraySource(Object.keys(Object(object) as object)));
}

/**
 * Makes a stream of an object's values.
 *
 * Each property is read only when its value is needed.
 *
 * @example
 * _.values({ a: 1, b: 2 }).toArray(console.log);
 * // => [ 1, 2 ]
 */
export function values<T>(object: Readonly<Record<string, T>> | readonly T[]): Stream<T>;
export function values<Target extends object>(object: Target): Stream<Target[keyof Target]>;
export function values(object: object): Stream<unknown> {
  return mapped('map', keys(object), (key) => (object as Record<string, unknown>)[key]);
}

/**
 * Makes a stream of an object's `[key, value]` pairs.
 *
 * Each property is read only when its pair is needed.
 *
 * @example
 * _.pairs({ a: 1, b: 2 }).toArray(console.log);
 * // => [ [ 'a', 1 ], [ 'b', 2 ] ]
 */
export function pairs<T>(object: Readonly<Record<string, T>> | readonly T[]): Stream<[string, T]>;
export function pairs<Target extends object>(object: Target): Stream<[string, Target[keyof Target]]>;
export function pairs(object: object): Stream<[string, unknown]> {
  return mapped('map', keys(object), (key): [string, unknown] => [
    key,
    (object as Record<string, unknown>)[key],
  ]);
}
