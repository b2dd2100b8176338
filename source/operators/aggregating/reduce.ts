import { isNil, nil, type Nil } from '../../core/nil';
import { sendOrFinish } from '../../core/stage';
import { reduced, type Reducer, ScanStage } from '../../stages/fold';
import type { Single } from '../../stream/marked';
import { Stream } from '../../stream/stream';
import { type OnlyUnnamed, setOwn } from '../../support/guards';

/**
 * Combines all the values into one, and emits it at the end.
 *
 * `initial` is required; to start from the first value, see `reduce1`. If `reducer` throws, the stream ends
 * with that error. The two arguments may come in either order, unless `initial` is a function too.
 *
 * @example
 * _([1, 2, 3]).reduce(0, (sum, n) => sum + n).toArray(console.log);
 * // => [ 6 ]
 */
export function reduce<T, Memo>(
  this: Stream<T>,
  initial: Memo,
  reducer: (memo: Memo, value: T) => Memo,
): Single<Memo>;
export function reduce<T, Memo>(
  this: Stream<T>,
  reducer: (memo: Memo, value: T) => Memo,
  initial: Memo,
): Single<Memo>;
export function reduce<T>(this: Stream<T>, first: unknown, second: unknown): Stream<unknown> {
  return reduced('reduce', this, ...inOrder<T>(first, second));
}

/**
 * Works like `reduce`, but starts from the first value.
 *
 * It emits nothing if the stream is empty.
 *
 * @example
 * _([3, 9, 4]).reduce1((a, b) => Math.max(a, b)).toArray(console.log);
 * // => [ 9 ]
 */
export function reduce1<T>(this: Stream<T>, reducer: (memo: T, value: T) => T): Stream<T>;
export function reduce1<T, Memo>(this: Stream<T>, reducer: (memo: Memo | T, value: T) => Memo): Stream<Memo>;
export function reduce1<T>(this: Stream<T>, reducer: (memo: T, value: T) => T): Stream<unknown> {
  return reduced('reduce1', this, nil, fromFirstStep<T>, reducer);
}

/**
 * Works like `reduce`, but emits `initial` and then the result after each value.
 *
 * @example
 * _([1, 2, 3]).scan(0, (sum, n) => sum + n).toArray(console.log);
 * // => [ 0, 1, 3, 6 ]
 */
export function scan<T, Memo>(
  this: Stream<T>,
  initial: Memo,
  reducer: (memo: Memo, value: T) => Memo,
): Stream<Memo>;
export function scan<T, Memo>(
  this: Stream<T>,
  reducer: (memo: Memo, value: T) => Memo,
  initial: Memo,
): Stream<Memo>;
export function scan<T>(this: Stream<T>, first: unknown, second: unknown): Stream<unknown> {
  const stage = new ScanStage('scan', this, ...inOrder<T>(first, second));
  sendOrFinish(stage.output, stage.box.memo);
  return new Stream(stage);
}

/**
 * Works like `scan`, but starts from the first value.
 *
 * @example
 * _([1, 2, 3]).scan1((sum, n) => sum + n).toArray(console.log);
 * // => [ 1, 3, 6 ]
 */
export function scan1<T>(this: Stream<T>, reducer: (memo: T, value: T) => T): Stream<T>;
export function scan1<T, Memo>(this: Stream<T>, reducer: (memo: Memo | T, value: T) => Memo): Stream<Memo>;
export function scan1<T>(this: Stream<T>, reducer: (memo: T, value: T) => T): Stream<unknown> {
  return new Stream(
    new ScanStage('scan1', this, nil, fromFirstStep as Reducer<unknown, T, unknown>, reducer),
  );
}

/**
 * Emits one array of all the values, at the end.
 *
 * It holds every value until then. Errors pass at once.
 *
 * @example
 * _([1, 2, 3]).collect().toArray(console.log);
 * // => [ [ 1, 2, 3 ] ]
 */
export function collect<T>(this: Stream<T>): Single<T[]> {
  return collected('collect', this);
}

/**
 * Emits the last value, or nothing if there are none.
 *
 * @example
 * _([1, 2, 3]).last().toArray(console.log);
 * // => [ 3 ]
 */
export function last<T>(this: Stream<T>): Stream<T> {
  return reduced('last', this, nil as T, (_memo, value) => value);
}

/**
 * Emits one object that has an array of values for each key.
 *
 * `key` is a function or a property name. If it throws, the stream ends with that error. Every value is held
 * until the end.
 *
 * @example
 * _(['ant', 'bee', 'asp']).group((word) => word.charAt(0)).toArray(console.log);
 * // => [ { a: [ 'ant', 'asp' ], b: [ 'bee' ] } ]
 */
export function group<T>(
  this: Stream<T>,
  key: ((value: T) => unknown) | (keyof T & string),
): Stream<Record<string, T[]>>;
export function group<T, Key extends string>(
  this: Stream<T>,
  key: OnlyUnnamed<Key>,
): Stream<Record<string, T[]>>;
export function group<T>(
  this: Stream<T>,
  key: ((value: T) => unknown) | string,
): Stream<Record<string, T[]>> {
  const keyOf = typeof key === 'string' ? (value: T) => value[key as keyof T] : key;
  return reduced('group', this, {}, groupStep<T>, keyOf);
}

/** `collect`, under another operator's name. */
export function collected<T>(name: string, source: Stream<T>): Stream<T[]> {
  return reduced(name, source, [], collectStep<T>);
}

/** @compiled */
export function collectStep<T>(values: T[], value: T): T[] {
  values.push(value);
  return values;
}

/** @compiled */
export function groupStep<T>(
  groups: Record<PropertyKey, T[]>,
  value: T,
  keyOf: (value: T) => unknown,
): Record<PropertyKey, T[]> {
  const key = keyOf(value);
  const name = typeof key === 'symbol' ? key : String(key);
  if (Object.hasOwn(groups, name)) groups[name]?.push(value);
  else setOwn(groups, name, [value]);
  return groups;
}

/**
 * A fold that starts from its first value has `nil` for its memo until then.
 *
 * @compiled
 */
export function fromFirstStep<T>(memo: T | Nil, value: T, reducer: (memo: T, value: T) => T): T | Nil {
  return isNil(memo) ? value : reducer(memo, value);
}

function inOrder<T>(
  first: unknown,
  second: unknown,
): [initial: unknown, reducer: (memo: unknown, value: T) => unknown] {
  const isSwapped = typeof first === 'function' && typeof second !== 'function';
  return (isSwapped ? [second, first] : [first, second]) as [unknown, (memo: unknown, value: T) => unknown];
}
