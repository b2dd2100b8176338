import { fieldsAsMemory } from '../../core/nature';
import { filtered } from '../../stages/steps';
import type { Stream } from '../../stream/stream';
import { checkCount, checkOptions } from '../../support/arguments';
import { checkKey, isSameKey, isYes, type Selector, toSelector } from '../../support/given';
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
  const seen = new Set<T>();
  return filtered('uniq', this, uniqStep, seen, {
    save: () => seen,
    restore: (saved: Set<T>) => {
      for (const value of saved) seen.add(value);
    },
  });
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
  const state = { isSame, seen: [] };
  return filtered('uniqBy', this, uniqByStep, state, fieldsAsMemory(state, 'seen'));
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
  const state = { keyOf, max, seen: new Set(), order: new Queue() };
  const restore = (seen: Set<unknown>): void => {
    state.seen = seen;
    if (max < Infinity) for (const known of seen) state.order.push(known);
  };
  return filtered('uniqOn', this, uniqOnStep, state, { save: () => state.seen, restore });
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
  const state = { hasPrevious: false, previous: undefined as unknown };
  return filtered('dedupe', this, dedupeStep, state, {
    save: () => new Set(state.hasPrevious ? [state.previous] : []),
    restore: (saved: Set<unknown>) => {
      state.hasPrevious = saved.size > 0;
      [state.previous] = saved;
    },
  });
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
  checkKey('uniqOn', key);
  if (max < Infinity) order.push(key);
  if (order.length > max) seen.delete(order.shift());
  return true;
}

/** @compiled */
export function dedupeStep(value: unknown, state: { hasPrevious: boolean; previous: unknown }): boolean {
  const isNew = !state.hasPrevious || !isSameKey(state.previous, value);
  state.hasPrevious = true;
  state.previous = value;
  return isNew;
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
