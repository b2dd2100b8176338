import { type OnlyUnnamed, setOwn } from '../support/guards';
import { gather } from './functions';

/**
 * Copies the own enumerable properties of `extensions` onto `target`, and returns `target`.
 *
 * It is curried.
 *
 * @example
 * console.log(_.extend({ b: 2 }, { a: 1 }));
 * // => { a: 1, b: 2 }
 */
export function extend<Extensions extends object>(
  extensions: Extensions,
): <Target extends object>(target: Target) => Omit<Target, keyof Extensions> & Extensions;
export function extend<Extensions extends object, Target extends object>(
  extensions: Extensions,
  target: Target,
): Omit<Target, keyof Extensions> & Extensions;
export function extend(...given: unknown[]): unknown {
  return gather(
    undefined,
    2,
    (extensions, target) => {
      for (const [key, value] of Object.entries(Object(extensions) as object))
        setOwn(target as object, key, value);
      return target;
    },
    given,
  );
}

/**
 * Reads a property.
 *
 * It is curried.
 *
 * @example
 * _([{ name: 'Ada' }]).map(_.get('name')).toArray(console.log);
 * // => [ 'Ada' ]
 */
export function get<Key extends PropertyKey>(
  key: Key,
): <Target>(target: Target) => Key extends keyof Target ? Target[Key] : unknown;
export function get<Target, Key extends keyof Target>(key: Key, target: Target): Target[Key];
export function get<Key extends string>(key: OnlyUnnamed<Key>, target: object): unknown;
export function get(...given: unknown[]): unknown {
  return given.length >= 2 ? read(given[0], given[1]) : gather(undefined, 2, read, given);
}

function read(key: unknown, target: unknown): unknown {
  return (target as Record<string, unknown>)[key as string];
}

/**
 * Sets a property, and returns the object.
 *
 * It is curried.
 *
 * @example
 * console.log(_.set('done', true, { id: 1 }));
 * // => { id: 1, done: true }
 */
export function set<Key extends PropertyKey>(
  key: Key,
): <Value>(value: Value) => <Target extends object>(target: Target) => Omit<Target, Key> & Record<Key, Value>;
export function set<Key extends PropertyKey, Value>(
  key: Key,
  value: Value,
): <Target extends object>(target: Target) => Omit<Target, Key> & Record<Key, Value>;
export function set<Key extends PropertyKey, Value, Target extends object>(
  key: Key,
  value: Value,
  target: Target,
): Omit<Target, Key> & Record<Key, Value>;
export function set(...given: unknown[]): unknown {
  return gather(
    undefined,
    3,
    (key, value, target) => {
      setOwn(target as object, key as string, value);
      return target;
    },
    given,
  );
}

/**
 * Adds two numbers, or joins two strings.
 *
 * It is curried.
 *
 * @example
 * _([1, 2, 3]).reduce(0, _.add).toArray(console.log);
 * // => [ 6 ]
 */
export function add(a: string): (b: string) => string;
export function add(a: number): (b: number) => number;
export function add(a: string, b: string): string;
export function add(a: number, b: number): number;
export function add(...given: unknown[]): unknown {
  return given.length >= 2 ? plus(given[0], given[1]) : gather(undefined, 2, plus, given);
}

function plus(a: unknown, b: unknown): unknown {
  return (a as number) + (b as number);
}

/**
 * Returns `!value`.
 *
 * @example
 * console.log(_.not(0));
 * // => true
 */
export function not(value: unknown): boolean {
  return !value;
}

/**
 * Calls `console.log`, and can be passed around as a callback.
 *
 * @example
 * _(['hello']).each(_.log);
 * // => hello
 */
export function log(...values: unknown[]): void {
  console.log(...values);
}

/**
 * Returns whether the value is an array.
 *
 * @example
 * console.log(_.isArray([]));
 * // => true
 */
export function isArray(value: unknown): value is unknown[] {
  return Array.isArray(value);
}

/**
 * Returns whether the value is a function.
 *
 * @example
 * console.log(_.isFunction(Math.max));
 * // => true
 */
export function isFunction(value: unknown): value is (...parameters: unknown[]) => unknown {
  return typeof value === 'function';
}

/**
 * Returns whether the value is a string.
 *
 * @example
 * console.log(_.isString('a'));
 * // => true
 */
export function isString(value: unknown): value is string {
  return typeof value === 'string';
}

/**
 * Returns whether the value is `undefined`.
 *
 * @example
 * console.log(_.isUndefined(null));
 * // => false
 */
export function isUndefined(value: unknown): value is undefined {
  return value === undefined;
}
