import { type Nil, nil } from '../../core/nil';
import { defer } from '../../sources/simple';
import type { Single } from '../../stream/marked';
import type { Stream } from '../../stream/stream';
import { checkFunction } from '../../support/arguments';
import { badItem, type Selector, toSelector } from '../../support/given';
import { concatenated } from '../combining/concat';
import { filtered } from '../transforming/filter';
import { mapped } from '../transforming/map';
import { sliced } from '../transforming/slice';
import { reduced } from './reduce';

/**
 * Folds the values of each key, from what `makeInitial` gives for it, and at the end gives a
 * `[key, result]` for each, in the order first seen. `key` is a function or a property name. A throw is an
 * error, and the fold goes on without that value. Holds one result for each key.
 *
 * @example
 * _(['ant', 'bee', 'asp']).reduceBy((word) => word.charAt(0), () => 0, (n) => n + 1).toArray(console.log);
 * // => [ [ 'a', 2 ], [ 'b', 1 ] ]
 */
export function reduceBy<T, Key, Memo>(
  this: Stream<T>,
  key: (value: T) => Key,
  makeInitial: (key: Key) => Memo,
  reducer: (memo: Memo, value: T) => Memo,
): Stream<[key: Key, result: Memo]>;
export function reduceBy<T, Name extends keyof T, Memo>(
  this: Stream<T>,
  key: Name,
  makeInitial: (key: T[Name]) => Memo,
  reducer: (memo: Memo, value: T) => Memo,
): Stream<[key: T[Name], result: Memo]>;
export function reduceBy<T>(
  this: Stream<T>,
  key: Selector<T>,
  makeInitial: (key: never) => unknown,
  reducer: (memo: unknown, value: T) => unknown,
): Stream<unknown> {
  const keyOf = toSelector('reduceBy', 'key', key);
  checkFunction('reduceBy', 'makeInitial', makeInitial);
  checkFunction('reduceBy', 'reducer', reducer);
  const results = new Map<unknown, unknown>();
  const errors = filtered('reduceBy', this, (value) => {
    const found = keyOf(value);
    results.set(found, reducer(results.has(found) ? results.get(found) : makeInitial(found as never), value));
  });
  return concatenated<unknown>(
    'reduceBy',
    errors,
    defer(() => results),
  );
}

/**
 * Gives the number of values. Errors pass and do not count.
 *
 * @example
 * _(['a', 'b']).count().toArray(console.log);
 * // => [ 2 ]
 */
export function count<T>(this: Stream<T>): Single<number> {
  return reduced('count', this, 0, (total) => total + 1);
}

/**
 * Gives the sum of the values, which is 0 for none. A value that is no number becomes an error.
 *
 * @example
 * _([1, 2, 3]).sum().toArray(console.log);
 * // => [ 6 ]
 */
export function sum(this: Stream<number>): Single<number> {
  return reduced('sum', numbers('sum', this), 0, (total, value) => total + value);
}

/**
 * Gives the mean of the values, if there are any. A value that is no number becomes an error.
 *
 * @example
 * _([1, 2, 6]).mean().toArray(console.log);
 * // => [ 3 ]
 */
export function mean(this: Stream<number>): Stream<number> {
  let seen = 0;
  let total = 0;
  return summarized('mean', this, (_mean, value) => (total += value) / ++seen);
}

/**
 * Gives the least value, if there is one. A value that is no number becomes an error.
 *
 * @example
 * _([3, 1, 2]).min().toArray(console.log);
 * // => [ 1 ]
 */
export function min(this: Stream<number>): Stream<number> {
  return summarized('min', this, Math.min);
}

/**
 * Gives the greatest value, if there is one. A value that is no number becomes an error.
 *
 * @example
 * _([1, 3, 2]).max().toArray(console.log);
 * // => [ 3 ]
 */
export function max(this: Stream<number>): Stream<number> {
  return summarized('max', this, Math.max);
}

/**
 * Gives whether any value passes `test`, and reads no further than the first that does.
 *
 * @example
 * _([1, 2, 3]).some((n) => n > 2).toArray(console.log);
 * // => [ true ]
 */
export function some<T>(this: Stream<T>, test: (value: T) => unknown): Single<boolean> {
  return searched('some', this, test, true, (index) => index >= 0);
}

/**
 * Gives whether all values pass `test`, and reads no further than the first that fails.
 *
 * @example
 * _([1, 2, 3]).every((n) => n < 2).toArray(console.log);
 * // => [ false ]
 */
export function every<T>(this: Stream<T>, test: (value: T) => unknown): Single<boolean> {
  return searched('every', this, test, false, (index) => index < 0);
}

/**
 * Gives the index of the first value that passes `test`, or -1, and reads no further.
 *
 * @example
 * _(['a', 'b']).findIndex((letter) => letter === 'b').toArray(console.log);
 * // => [ 1 ]
 */
export function findIndex<T>(this: Stream<T>, test: (value: T) => unknown): Stream<number> {
  return searched('findIndex', this, test, true, (index) => index);
}

function numbers(name: string, source: Stream<unknown>): Stream<number> {
  return mapped(name, source, (value) => {
    if (typeof value === 'number') return value;
    throw badItem(name, 'a number', value);
  });
}

/** A fold of numbers that gives nothing for none. Its first step gets the first value twice. */
function summarized(
  name: string,
  source: Stream<number>,
  step: (memo: number, value: number) => number,
): Stream<number> {
  const reducer = (memo: number | Nil, value: number): number =>
    step(memo === nil ? value : (memo as number), value);
  return reduced<number, number | Nil>(name, numbers(name, source), nil, reducer) as Stream<number>;
}

/** Gives the `answer` for the index of the first value for which `test` says what is `sought`, or for -1. */
function searched<T, Answer>(
  name: string,
  source: Stream<T>,
  test: (value: T) => unknown,
  sought: boolean,
  answer: (index: number) => Answer,
): Stream<Answer> {
  checkFunction(name, 'test', test);
  let index = -1;
  const found = filtered(name, source, (value) => {
    index++;
    return Boolean(test(value)) === sought;
  });
  return reduced(name, sliced(name, found, 0, 1), answer(-1), () => answer(index));
}
