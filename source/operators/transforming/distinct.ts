import { nil } from '../../core/nil';
import type { Stream } from '../../stream/stream';
import { checkCount, checkOptions } from '../../support/arguments';
import { isSameKey, type Selector, toSelector } from '../../support/given';
import { Queue } from '../../support/queue';
import { filtered } from './filter';

export interface UniqOptions {
  /** How many keys to remember; the one first seen longest ago is forgotten. All of them by default. */
  max?: number;
}

/**
 * Keeps the first value of each key, in O(1) a value. `key` is a function or a property name, and keys
 * are compared as a `Map` does. Remembers at most `max` keys.
 *
 * @example
 * _([{ id: 1, n: 1 }, { id: 1, n: 2 }, { id: 2, n: 3 }]).uniqOn('id').pluck('n').toArray(console.log);
 * // => [ 1, 3 ]
 */
export function uniqOn<T>(this: Stream<T>, key: (value: T) => unknown, options?: UniqOptions): Stream<T>;
export function uniqOn<T, Name extends keyof T>(this: Stream<T>, key: Name, options?: UniqOptions): Stream<T>;
export function uniqOn<T>(this: Stream<T>, key: Selector<T>, options: UniqOptions = {}): Stream<T> {
  const keyOf = toSelector('uniqOn', 'key', key);
  checkOptions('uniqOn', options);
  const { max = Infinity } = options;
  checkCount('uniqOn', 'max', max);
  const seen = new Set();
  // A set has the order too, but finding its first member after many deletions takes linear time.
  const order = new Queue();
  return filtered('uniqOn', this, (value) => {
    const found = keyOf(value);
    if (seen.size === seen.add(found).size) return false;
    if (max < Infinity) order.push(found);
    if (order.length > max) seen.delete(order.shift());
    return true;
  });
}

/**
 * Drops each value that is the same as the one before it, compared as a `Map` compares keys.
 *
 * @example
 * _([1, 1, 2, 2, 1]).dedupe().toArray(console.log);
 * // => [ 1, 2, 1 ]
 */
export function dedupe<T>(this: Stream<T>): Stream<T> {
  let previous: unknown = nil;
  return filtered('dedupe', this, (value) => !isSameKey(previous, (previous = value)));
}
