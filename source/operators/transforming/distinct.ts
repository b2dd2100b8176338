import { nil } from '../../core/nil';
import { filtered } from '../../stages/steps';
import type { Stream } from '../../stream/stream';
import { checkCount, checkOptions } from '../../support/arguments';
import { isSameKey, type Selector, toSelector } from '../../support/given';
import { Queue } from '../../support/queue';
import { warnOfExtraArgument } from '../../support/warnings';

export interface UniqOptions {
  /**
   * How many keys to remember. Beyond that, the key that first appeared longest ago is forgotten. No limit by
   * default.
   */
  max?: number;
}

/**
 * Keeps only the first value for each key.
 *
 * `key` is a function or a property name. Keys are compared as in a `Map`, in O(1) time for each value. Every
 * key is remembered, unless you set `max`.
 *
 * @example
 * _([{ id: 1, n: 1 }, { id: 1, n: 2 }, { id: 2, n: 3 }]).uniqOn('id').pluck('n').toArray(console.log);
 * // => [ 1, 3 ]
 */
export function uniqOn<T>(this: Stream<T>, key: (value: T) => unknown, options?: UniqOptions): Stream<T>;
export function uniqOn<T, Name extends keyof T>(this: Stream<T>, key: Name, options?: UniqOptions): Stream<T>;
export function uniqOn<T>(this: Stream<T>, key: Selector<T>, options: UniqOptions = {}): Stream<T> {
  const keyOf = toSelector('uniqOn', 'key', key);
  checkOptions('uniqOn', options, ['max']);
  const { max = Infinity } = options;
  checkCount('uniqOn', 'max', max);
  return filtered('uniqOn', this, uniqOnStep, { keyOf, max, seen: new Set(), order: new Queue() });
}

/**
 * Drops each value that is the same as the one just before it.
 *
 * Values are compared like the keys of a `Map`.
 *
 * @example
 * _([1, 1, 2, 2, 1]).dedupe().toArray(console.log);
 * // => [ 1, 2, 1 ]
 */
export function dedupe<T>(this: Stream<T>): Stream<T> {
  if (arguments.length > 0) warnOfExtraArgument('dedupe', 'To compare by a key, use batchBy or uniqOn.');
  return filtered('dedupe', this, dedupeStep, { previous: nil });
}

interface Seen<T> {
  keyOf: (value: T) => unknown;
  max: number;
  seen: Set<unknown>;
  /** A set has the order too, but finding its first member after many deletions takes linear time. */
  order: Queue<unknown>;
}

/** @compiled */
export function uniqOnStep<T>(value: T, { keyOf, max, seen, order }: Seen<T>): boolean {
  const key = keyOf(value);
  if (seen.size === seen.add(key).size) return false;
  if (max < Infinity) order.push(key);
  if (order.length > max) seen.delete(order.shift());
  return true;
}

/** @compiled */
export function dedupeStep(value: unknown, state: { previous: unknown }): boolean {
  const isNew = !isSameKey(state.previous, value);
  state.previous = value;
  return isNew;
}
