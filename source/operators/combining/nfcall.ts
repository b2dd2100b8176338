import type { Task } from '../../plans/call-stage';
import { streamOfCall } from '../../sources/wrap';
import { mapped } from '../../stages/steps';
import type { Stream } from '../../stream/stream';

/**
 * Turns a stream of callback-style functions into a stream of streams, one for each function's result.
 *
 * Each function is called with `parameters` and a Node-style callback, when its stream is read.
 *
 * @example
 * const square = (n: number, callback: (error: null, result: number) => void) => callback(null, n * n);
 * _([square, square]).nfcall([3]).series().toArray(console.log);
 * // => [ 9, 9 ]
 */
export function nfcall<Parameters extends unknown[], Result>(
  this: Stream<(...parameters: [...Parameters, (error: unknown, result: Result) => void]) => unknown>,
  parameters: [...Parameters],
): Stream<Stream<Result>>;
export function nfcall(
  this: Stream<(...parameters: never[]) => unknown>,
  parameters: readonly unknown[],
): Stream<Stream<unknown>>;
export function nfcall(
  this: Stream<(...parameters: never[]) => unknown>,
  parameters: readonly unknown[],
): Stream<Stream<unknown>> {
  // As with `apply`, they may be left out, or be only like an array.
  const given = (): unknown[] =>
    Array.isArray(parameters)
      ? parameters.slice()
      : Array.from((parameters as ArrayLike<unknown> | undefined) ?? []);
  return mapped('nfcall', this, (task) => streamOfCall(task as Task, task, given()));
}
