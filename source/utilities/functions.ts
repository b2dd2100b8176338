import type { AnyFunction, OnlyUntyped, Untyped } from '../support/guards';

type Callable = (this: unknown, ...parameters: unknown[]) => unknown;

/** The parameters that are left once `Given` have been. */
type Rest<All extends unknown[], Given extends unknown[]> = Given extends [unknown, ...infer MoreGiven]
  ? All extends [unknown?, ...infer More]
    ? Rest<More, MoreGiven>
    : []
  : All;

/** A function that takes any number of the remaining parameters, or the result if none remain. */
export type Curried<Left extends unknown[], Result> = Left extends [unknown, ...unknown[]]
  ? <Given extends Partial<Left>>(...given: Given) => Curried<Rest<Left, Given>, Result>
  : Result;

/**
 * Returns a function that collects arguments over any number of calls, and calls `target` once it has enough.
 *
 * It waits for as many arguments as `target` declares.
 *
 * @example
 * const volume = _.curry((x: number, y: number, z: number) => x * y * z);
 * console.log(volume(2)(3, 4));
 * // => 24
 */
export function curry<All extends unknown[], Result, Given extends Partial<All>>(
  target: (...parameters: All) => Result,
  ...given: Given
): Curried<Rest<All, Given>, Result>;
export function curry<Given>(target: OnlyUntyped<Given>, ...given: unknown[]): Untyped;
export function curry(this: unknown, target: AnyFunction, ...given: unknown[]): unknown {
  return gather(this, target.length, target as Callable, given);
}

/**
 * Works like `curry`, but waits for `count` arguments, and passes on no more than that.
 *
 * @example
 * const largest = _.ncurry(2, Math.max);
 * console.log(largest(1)(2));
 * // => 2
 */
export function ncurry<Parameter, Result, Count extends number, Given extends Parameter[]>(
  count: Count,
  target: (...parameters: Parameter[]) => Result,
  ...given: Given
): Curried<Rest<Repeated<Parameter, Count>, Given>, Result>;
export function ncurry<Given>(count: number, target: OnlyUntyped<Given>, ...given: unknown[]): Untyped;
export function ncurry(this: unknown, count: number, target: AnyFunction, ...given: unknown[]): unknown {
  return gather(this, count, target as Callable, given);
}

type Repeated<T, Count extends number, Made extends T[] = []> = Made['length'] extends Count
  ? Made
  : Repeated<T, Count, [...Made, T]>;

/** Collects arguments over calls until there are `count`, then calls `target`. */
export function gather(receiver: unknown, count: number, target: Callable, given: unknown[]): unknown {
  if (given.length >= count) return target.apply(receiver, given.slice(0, count));
  return function curried(this: unknown, ...more: unknown[]) {
    if (count === 2 && given.length === 1 && more.length > 0) return target.call(this, given[0], more[0]);
    return gather(this, count, target, [...given, ...more]);
  };
}

/**
 * Returns a function that calls `target` with the given arguments first.
 *
 * @example
 * console.log(_.partial(Math.max, 5)(1, 2));
 * // => 5
 */
export function partial<Given extends unknown[], Left extends unknown[], Result>(
  target: (...parameters: [...Given, ...Left]) => Result,
  ...given: Given
): (...left: Left) => Result;
export function partial<Given>(target: OnlyUntyped<Given>, ...given: unknown[]): Untyped;
export function partial(target: Callable, ...given: unknown[]): Callable {
  return function applied(this: unknown, ...left) {
    return target.apply(this, [...given, ...left]);
  };
}

/**
 * Calls a function with its two arguments swapped.
 *
 * It is curried.
 *
 * @example
 * console.log(_.flip((a: number, b: number) => a - b)(1, 10));
 * // => 9
 */
export function flip<A, B, Result>(target: (a: A, b: B) => Result): Curried<[B, A], Result>;
export function flip<A, B, Result>(target: (a: A, b: B) => Result, b: B): (a: A) => Result;
export function flip<A, B, Result>(target: (a: A, b: B) => Result, b: B, a: A): Result;
export function flip<Given>(target: OnlyUntyped<Given>, ...given: unknown[]): Untyped;
export function flip(...given: unknown[]): unknown {
  return gather(undefined, 3, (target, b, a) => (target as Callable)(a, b), given);
}

/**
 * Combines functions from left to right, so that each gets the result of the one before.
 *
 * @signature <P extends unknown[], Result>(first: (...parameters: P) => unknown, ...rest: ((previous) => unknown)[]): (...parameters: P) => Result
 * @example
 * console.log(_.seq(Math.abs, Math.sqrt)(-9));
 * // => 3
 */
export function seq<P extends unknown[], A>(a: (...parameters: P) => A): (...parameters: P) => A;
export function seq<P extends unknown[], A, B>(
  a: (...parameters: P) => A,
  b: (a: A) => B,
): (...parameters: P) => B;
export function seq<P extends unknown[], A, B, C>(
  a: (...parameters: P) => A,
  b: (a: A) => B,
  c: (b: B) => C,
): (...parameters: P) => C;
export function seq<P extends unknown[], A, B, C, D>(
  a: (...parameters: P) => A,
  b: (a: A) => B,
  c: (b: B) => C,
  d: (c: C) => D,
): (...parameters: P) => D;
export function seq(...steps: Untyped[]): (...parameters: unknown[]) => unknown;
export function seq(...steps: Untyped[]): Callable {
  const [first, ...rest] = steps as Callable[];
  return function sequenced(...parameters) {
    if (first === undefined) return null;
    return rest.reduce((result, step) => step.call(this, result), first.apply(this, parameters));
  };
}

/**
 * Works like `seq`, but from right to left.
 *
 * @signature <P extends unknown[], Result>(...steps: [...((previous) => unknown)[], (...parameters: P) => unknown]): (...parameters: P) => Result
 * @example
 * console.log(_.compose(Math.sqrt, Math.abs)(-9));
 * // => 3
 */
export function compose<P extends unknown[], A>(a: (...parameters: P) => A): (...parameters: P) => A;
export function compose<P extends unknown[], A, B>(
  b: (a: A) => B,
  a: (...parameters: P) => A,
): (...parameters: P) => B;
export function compose<P extends unknown[], A, B, C>(
  c: (b: B) => C,
  b: (a: A) => B,
  a: (...parameters: P) => A,
): (...parameters: P) => C;
export function compose<P extends unknown[], A, B, C, D>(
  d: (c: C) => D,
  c: (b: B) => C,
  b: (a: A) => B,
  a: (...parameters: P) => A,
): (...parameters: P) => D;
export function compose(...steps: Untyped[]): (...parameters: unknown[]) => unknown;
export function compose(...steps: Untyped[]): Callable {
  return seq(...steps.reverse());
}
