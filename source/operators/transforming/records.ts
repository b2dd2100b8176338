import { filtered, mapped } from '../../stages/steps';
import type { Stream } from '../../stream/stream';
import { check, checkFunction, checkOptions } from '../../support/arguments';
import { show, strathError } from '../../support/errors';
import { answerOf, badItem, expectObject } from '../../support/given';
import { isObject, isThenable, setOwn } from '../../support/guards';
import { markHandled } from '../../support/protection';

/** Each member of a union without those keys. `Omit` would keep only what the members share. */
export type Without<T, Key> = T extends unknown
  ? { [Name in keyof T as Exclude<Name, Key>]: T[Name] }
  : never;

/** What `{ ...value, ...added }` gives. */
export type Assigned<T, Added> = Added extends unknown ? Merged<Without<T, keyof Added> & Added> : never;

type Merged<T> = { [Name in keyof T]: T[Name] };

export interface AssertOptions {
  /** The message of each error. */
  message?: string;
}

/**
 * Copies each object without the given `keys`.
 *
 * Only its own enumerable properties are copied. A value that is not an object becomes an error.
 *
 * @example
 * _([{ name: 'Ada', password: 'secret' }]).omit(['password']).toArray(console.log);
 * // => [ { name: 'Ada' } ]
 */
export function omit<T, Key extends keyof T>(this: Stream<T>, keys: readonly Key[]): Stream<Without<T, Key>>;
export function omit(this: Stream<unknown>, keys: readonly PropertyKey[]): Stream<unknown> {
  check(Array.isArray(keys), 'omit', 'keys', 'an array', keys);
  const omitted = new Set(keys.map((key: PropertyKey) => (typeof key === 'number' ? String(key) : key)));
  return mapped('omit', this, (value) => {
    const whole = { ...expectObject(value) };
    const rest = {};
    for (const key of Reflect.ownKeys(whole)) if (!omitted.has(key)) setOwn(rest, key, whole[key]);
    return rest;
  });
}

/**
 * Copies each object, and adds the properties that `extend` returns for it.
 *
 * A value that is not an object becomes an error.
 *
 * @example
 * _([{ price: 4, count: 2 }]).assign((row) => ({ total: row.price * row.count })).toArray(console.log);
 * // => [ { price: 4, count: 2, total: 8 } ]
 */
export function assign<T extends object, Added extends object>(
  this: Stream<T>,
  extend: (value: T) => Added,
): Stream<Assigned<T, Added>>;
export function assign(this: Stream<object>, extend: (value: object) => unknown): Stream<unknown> {
  checkFunction('assign', 'extend', extend);
  return mapped('assign', this, assignStep, extend, 'nothing');
}

/**
 * Turns each value that fails `test` into an error.
 *
 * The error's `value` property has the value that failed.
 *
 * @example
 * _([1, -2])
 *   .assert((n) => n > 0, { message: 'must be positive' })
 *   .errors((error) => console.log(error.message))
 *   .toArray(console.log);
 * // => must be positive
 * // => [ 1 ]
 */
export function assert<T, Kept extends T>(
  this: Stream<T>,
  test: (value: T) => value is Kept,
  options?: AssertOptions,
): Stream<Kept>;
export function assert<T>(this: Stream<T>, test: (value: T) => unknown, options?: AssertOptions): Stream<T>;
export function assert<T>(
  this: Stream<T>,
  test: (value: T) => unknown,
  options: AssertOptions = {},
): Stream<T> {
  checkFunction('assert', 'test', test);
  checkOptions('assert', options, ['message']);
  const { message } = options;
  check(message === undefined || typeof message === 'string', 'assert', 'message', 'a string', message);
  return filtered('assert', this, assertStep, { test, message }, 'nothing');
}

/** @compiled */
export function assignStep(value: object, extend: (value: object) => unknown): object {
  const added = extend(expectObject(value));
  if (isObject(added) && !isThenable(added)) return { ...value, ...added };
  markHandled(added);
  throw badItem('assign', 'its callback to give an object that is no promise', added, value);
}

/** @compiled */
export function assertStep<T>(
  value: T,
  { test, message }: { test: (value: T) => unknown } & AssertOptions,
): boolean {
  if (answerOf('assert', test(value), value)) return true;
  throw strathError('ASSERTION', message ?? `assert: ${show(value)} failed the test`, { value });
}
