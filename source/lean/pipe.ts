import type { Source } from '../sources/types';
import { check, checkFunction } from '../support/arguments';
import { open, stepMakers } from './step';
import type { Stream } from './stream';

/**
 * Makes a stream of `source`, and passes it through each step in turn.
 *
 * A step is any function of one argument. TypeScript infers the types of up to nine steps; for more, pipe the
 * result again. In a browser bundle, wrap a `(push, next)` generator in `from` first.
 *
 * @signature <T, Result>(source: Source<T>, ...steps: ((previous) => unknown)[]): Result
 * @example
 * import { filter, map, pipe, toArray } from 'strath/lean';
 *
 * console.log(await pipe([1, 2, 3], map((n) => n * 2), filter((n) => n > 2), toArray()));
 * // => [ 4, 6 ]
 */
export function pipe<A>(source: Source<A>): Stream<A>;
export function pipe<A, B>(source: Source<A>, a: (input: Stream<A>) => B): B;
export function pipe<A, B, C>(source: Source<A>, a: (input: Stream<A>) => B, b: (input: B) => C): C;
export function pipe<A, B, C, D>(
  source: Source<A>,
  a: (input: Stream<A>) => B,
  b: (input: B) => C,
  c: (input: C) => D,
): D;
export function pipe<A, B, C, D, E>(
  source: Source<A>,
  a: (input: Stream<A>) => B,
  b: (input: B) => C,
  c: (input: C) => D,
  d: (input: D) => E,
): E;
export function pipe<A, B, C, D, E, F>(
  source: Source<A>,
  a: (input: Stream<A>) => B,
  b: (input: B) => C,
  c: (input: C) => D,
  d: (input: D) => E,
  e: (input: E) => F,
): F;
export function pipe<A, B, C, D, E, F, G>(
  source: Source<A>,
  a: (input: Stream<A>) => B,
  b: (input: B) => C,
  c: (input: C) => D,
  d: (input: D) => E,
  e: (input: E) => F,
  f: (input: F) => G,
): G;
export function pipe<A, B, C, D, E, F, G, H>(
  source: Source<A>,
  a: (input: Stream<A>) => B,
  b: (input: B) => C,
  c: (input: C) => D,
  d: (input: D) => E,
  e: (input: E) => F,
  f: (input: F) => G,
  g: (input: G) => H,
): H;
export function pipe<A, B, C, D, E, F, G, H, I>(
  source: Source<A>,
  a: (input: Stream<A>) => B,
  b: (input: B) => C,
  c: (input: C) => D,
  d: (input: D) => E,
  e: (input: E) => F,
  f: (input: F) => G,
  g: (input: G) => H,
  h: (input: H) => I,
): I;
export function pipe<A, B, C, D, E, F, G, H, I, J>(
  source: Source<A>,
  a: (input: Stream<A>) => B,
  b: (input: B) => C,
  c: (input: C) => D,
  d: (input: D) => E,
  e: (input: E) => F,
  f: (input: F) => G,
  g: (input: G) => H,
  h: (input: H) => I,
  i: (input: I) => J,
): J;
export function pipe(source: Source<unknown>, ...steps: unknown[]): unknown {
  // All are checked first, so that a mistake opens nothing.
  const checked = steps.map((step, index) => {
    checkFunction('pipe', `step ${index + 1}`, step);
    check(!stepMakers.has(step), 'pipe', `step ${index + 1}`, 'called first, as in toArray()', step);
    return step;
  });
  return checked.reduce<unknown>((input, step) => step(input as never), open(source));
}
