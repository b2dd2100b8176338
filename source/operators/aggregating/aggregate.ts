import { fieldsAsMemory } from '../../core/nature';
import { type Nil, nil } from '../../core/nil';
import { from } from '../../sources/simple';
import { finale } from '../../stages/finale';
import { reduced, type Reducer } from '../../stages/fold';
import { filtered, mapped, sliced } from '../../stages/steps';
import type { Single } from '../../stream/marked';
import type { Stream } from '../../stream/stream';
import { checkFunction } from '../../support/arguments';
import { badItem, checkKey, isYes, type Selector, toSelector } from '../../support/given';
import { fromFirstStep } from './reduce';

/**
 * Reduces the values of each key separately, and emits `[key, result]` pairs at the end.
 *
 * - `key` is a function or a property name. `makeInitial` returns the starting value for a key.
 * - The pairs come in the order in which their keys first appeared.
 * - If a callback throws, the error is emitted and that value is left out.
 * - It holds one result for each key.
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
  const folds = { keyOf, makeInitial, reducer, results: new Map<unknown, unknown>() };
  const errors = filtered('reduceBy', this, reduceByStep, folds, fieldsAsMemory(folds, 'results'));
  return finale('reduceBy', errors, () => from(folds.results));
}

/**
 * Emits the number of values.
 *
 * Errors are passed on, and are not counted.
 *
 * @example
 * _(['a', 'b']).count().toArray(console.log);
 * // => [ 2 ]
 */
export function count<T>(this: Stream<T>): Single<number> {
  return reduced('count', this, 0, (total) => total + 1);
}

/**
 * Emits the sum of the values, or 0 if there are none.
 *
 * A value that is not a number becomes an error.
 *
 * @example
 * _([1, 2, 3]).sum().toArray(console.log);
 * // => [ 6 ]
 */
export function sum(this: Stream<number>): Single<number> {
  return reduced('sum', numbers('sum', this), 0, (total, value) => total + value);
}

/**
 * Emits the mean of the values, or nothing if there are none.
 *
 * A value that is not a number becomes an error.
 *
 * @example
 * _([1, 2, 6]).mean().toArray(console.log);
 * // => [ 3 ]
 */
export function mean(this: Stream<number>): Stream<number> {
  const tally = reduced('mean', numbers('mean', this), { seen: 0, total: 0 }, meanStep);
  return mapped('mean', tally, ({ seen, total }) => (seen === 0 ? nil : total / seen));
}

/**
 * Emits the smallest value, or nothing if there are none.
 *
 * A value that is not a number becomes an error.
 *
 * @example
 * _([3, 1, 2]).min().toArray(console.log);
 * // => [ 1 ]
 */
export function min(this: Stream<number>): Stream<number> {
  return summarized('min', this, fromFirstStep, Math.min);
}

/**
 * Emits the largest value, or nothing if there are none.
 *
 * A value that is not a number becomes an error.
 *
 * @example
 * _([1, 3, 2]).max().toArray(console.log);
 * // => [ 3 ]
 */
export function max(this: Stream<number>): Stream<number> {
  return summarized('max', this, fromFirstStep, Math.max);
}

/**
 * Emits whether any value passes `test`.
 *
 * It stops reading at the first value that passes.
 *
 * @example
 * _([1, 2, 3]).some((n) => n > 2).toArray(console.log);
 * // => [ true ]
 */
export function some<T>(this: Stream<T>, test: (value: T) => unknown): Single<boolean> {
  return searched('some', this, test, true, (index) => index >= 0);
}

/**
 * Emits whether every value passes `test`.
 *
 * It stops reading at the first value that fails.
 *
 * @example
 * _([1, 2, 3]).every((n) => n < 2).toArray(console.log);
 * // => [ false ]
 */
export function every<T>(this: Stream<T>, test: (value: T) => unknown): Single<boolean> {
  return searched('every', this, test, false, (index) => index < 0);
}

/**
 * Emits the index of the first value that passes `test`, or -1 if none does.
 *
 * It stops reading at that value.
 *
 * @example
 * _(['a', 'b']).findIndex((letter) => letter === 'b').toArray(console.log);
 * // => [ 1 ]
 */
export function findIndex<T>(this: Stream<T>, test: (value: T) => unknown): Stream<number> {
  return searched('findIndex', this, test, true, (index) => index);
}

interface Folds<T> {
  keyOf: (value: T) => unknown;
  makeInitial: (key: never) => unknown;
  reducer: (memo: unknown, value: T) => unknown;
  results: Map<unknown, unknown>;
}

/** @compiled */
export function reduceByStep<T>(value: T, { keyOf, makeInitial, reducer, results }: Folds<T>): boolean {
  const key = keyOf(value);
  const memo = results.get(key);
  if (memo === undefined) checkKey('reduceBy', key);
  results.set(key, reducer(memo !== undefined || results.has(key) ? memo : makeInitial(key as never), value));
  return false;
}

/** @compiled */
export function meanStep<Tally extends { seen: number; total: number }>(tally: Tally, value: number): Tally {
  tally.seen++;
  tally.total += value;
  return tally;
}

/** @compiled */
export function numberStep(value: unknown, operator: string): boolean {
  if (typeof value === 'number') return true;
  throw badItem(operator, 'a number', value);
}

function numbers(name: string, source: Stream<number>): Stream<number> {
  return filtered(name, source, numberStep, name, 'nothing');
}

/** A fold of numbers that gives nothing for none. */
function summarized<Given>(
  name: string,
  source: Stream<number>,
  step: Reducer<number | Nil, number, Given>,
  given: Given,
): Stream<number> {
  return reduced<number, number | Nil, Given>(
    name,
    numbers(name, source),
    nil,
    step,
    given,
  ) as Stream<number>;
}

interface Search<T> {
  name: string;
  test: (value: T) => unknown;
  sought: boolean;
  index: number;
}

/** @compiled */
export function searchStep<T>(value: T, search: Search<T>): boolean {
  const { name, sought, test } = search;
  search.index++;
  return isYes(test(value), name) === sought;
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
  const search = { name, test, sought, index: -1 };
  const found = sliced(
    name,
    filtered(name, source, searchStep, search, fieldsAsMemory(search, 'index')),
    0,
    1,
  );
  return reduced(name, found, answer(-1), () => answer(search.index));
}
