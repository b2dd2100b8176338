import { keptInContext } from '../../core/context';
import type { Nil } from '../../core/nil';
import { filtered, mapped } from '../../stages/steps';
import type { Stream } from '../../stream/stream';
import { isAsyncFunction } from '../../support/guards';

/**
 * Calls `transform` for each value, and emits the results.
 *
 * - If `transform` throws, the error takes the value's place. If it returns `_.nil`, the stream ends.
 * - A promise is emitted as it is. To await it, see `mapAsync`.
 * - If the argument is not a function, it is emitted in place of every value.
 *
 * @example
 * _([1, 2, 3]).map((n) => n * 2).toArray(console.log);
 * // => [ 2, 4, 6 ]
 */
export function map<T, U>(this: Stream<T>, transform: (value: T) => U | Nil): Stream<U>;
export function map<T, U extends string | number | boolean | null | undefined>(
  this: Stream<T>,
  value: U,
): Stream<U>;
export function map<T>(this: Stream<T>, transform: unknown): Stream<unknown> {
  return mapped(
    'map',
    this,
    typeof transform === 'function' ? (transform as (value: T) => unknown) : () => transform,
  );
}

/**
 * Calls `effect` for each value, and emits the value unchanged.
 *
 * If `effect` throws, the error takes the value's place.
 *
 * @alias tap
 * @example
 * _([1]).doto(console.log).toArray(console.log);
 * // => 1
 * // => [ 1 ]
 */
export function doto<T>(this: Stream<T>, effect: (value: T) => unknown): Stream<T> {
  if (!isAsyncFunction(effect)) return filtered('tap', this, tapStep, effect, 'nothing');
  const tapped: Stream<T> = filtered('tap', this, (value) => tapStep(value, kept));
  const kept = keptInContext(effect, tapped._channel);
  return tapped;
}

/**
 * Calls a method of each value with the given arguments, and emits the results.
 *
 * @example
 * _([10, 255]).invoke('toString', [16]).toArray(console.log);
 * // => [ 'a', 'ff' ]
 */
export function invoke<T, Name extends keyof T>(
  this: Stream<T>,
  method: Name,
  parameters: readonly unknown[],
): Stream<T[Name] extends (...parameters: never) => infer Result ? Result : unknown>;
export function invoke<T, U = unknown>(
  this: Stream<T>,
  method: string,
  parameters: readonly unknown[],
): Stream<U>;
export function invoke(
  this: Stream<unknown>,
  method: PropertyKey,
  parameters: readonly unknown[],
): Stream<unknown> {
  return mapped('invoke', this, invokeStep, { method, parameters }, 'nothing');
}

/** @compiled */
export function tapStep<T>(value: T, effect: (value: T) => unknown): boolean {
  effect(value);
  return true;
}

/** @compiled */
export function invokeStep(
  value: unknown,
  { method, parameters }: { method: PropertyKey; parameters: readonly unknown[] },
): unknown {
  type Method = (...parameters: unknown[]) => unknown;
  return ((value as Record<PropertyKey, Method>)[method] as Method).apply(value, parameters as unknown[]);
}
