import { mapped } from '../../stages/steps';
import type { Stream } from '../../stream/stream';
import { expectObject, isYes } from '../../support/given';
import { type OnlyUnnamed, setOwn } from '../../support/guards';

/**
 * Emits one property of each object.
 *
 * A value that is not an object becomes an error.
 *
 * @example
 * _([{ name: 'Ada' }, { name: 'Alan' }]).pluck('name').toArray(console.log);
 * // => [ 'Ada', 'Alan' ]
 */
export function pluck<T, Key extends keyof T>(this: Stream<T>, key: Key): Stream<T[Key]>;
export function pluck<T, U = unknown, Key extends string = string>(
  this: Stream<T>,
  key: OnlyUnnamed<Key>,
): Stream<U>;
export function pluck(this: Stream<unknown>, key: PropertyKey): Stream<unknown> {
  return mapped('pluck', this, pluckStep, key, 'nothing');
}

/**
 * Copies each object with only the given `keys`.
 *
 * Inherited properties count too, and missing ones are left out. A value that is not an object becomes an
 * error.
 *
 * @example
 * _([{ id: 1, name: 'Ada', age: 36 }]).pick(['id', 'name']).toArray(console.log);
 * // => [ { id: 1, name: 'Ada' } ]
 */
export function pick<T, Key extends keyof T>(this: Stream<T>, keys: readonly Key[]): Stream<Pick<T, Key>>;
export function pick(this: Stream<unknown>, keys: readonly PropertyKey[]): Stream<unknown> {
  return mapped('pick', this, pickStep, keys, 'nothing');
}

/**
 * Copies each object with only the properties that pass `test(key, value)`.
 *
 * Inherited and non-enumerable properties count too. A value that is not an object becomes an error.
 *
 * @example
 * _([{ a: 1, b: 'two' }]).pickBy((key, value) => typeof value === 'number').toArray(console.log);
 * // => [ { a: 1 } ]
 */
export function pickBy<T, Key extends keyof T = keyof T>(
  this: Stream<T>,
  test: (key: Key, value: T[Key]) => unknown,
): Stream<Partial<T>>;
export function pickBy(this: Stream<unknown>, test: (key: never, value: never) => unknown): Stream<unknown> {
  return mapped('pickBy', this, (value) => {
    const object = expectObject(value);
    const picked = {};
    for (const key of allKeys(object)) {
      if (hasProperty(object, key) && isYes(test(key as never, object[key] as never), 'pickBy'))
        setOwn(picked, key, object[key]);
    }
    return picked;
  });
}

/** @compiled */
export function pluckStep(value: unknown, key: PropertyKey): unknown {
  return expectObject(value)[key];
}

/** @compiled */
export function pickStep(value: unknown, keys: readonly PropertyKey[]): object {
  const object = expectObject(value);
  const picked: Record<PropertyKey, unknown> = {};
  for (const key of keys) {
    if (key !== '__proto__') {
      if (key in object) picked[key] = object[key];
    } else if (Object.hasOwn(object, key)) {
      setOwn(picked, key, object[key]);
    }
  }
  return picked;
}

/** The `__proto__` that every object inherits is not its data. */
function hasProperty(object: object, key: PropertyKey): boolean {
  return key === '__proto__' ? Object.hasOwn(object, key) : key in object;
}

function allKeys(object: object): Set<string> {
  const keys = new Set<string>();
  for (let owner: unknown = object; owner !== null; owner = Object.getPrototypeOf(owner)) {
    for (const key of Object.getOwnPropertyNames(owner)) keys.add(key);
  }
  return keys;
}
