import { check } from '../core/arguments';
import { isObject } from '../core/guards';
import type { Nil } from '../core/nil';
import { Stream } from '../core/stream';
import { PipelineStage } from './pipeline-stage';

declare const accepts: unique symbol;

/** A stream of `Out` that takes writes of `In`. */
export type Pipeline<In, Out> = {
  readonly [accepts]: (value: In) => Out;
  write(value: In | Nil): boolean;
  writeAsync(value: In): Promise<void>;
  end(value?: In): unknown;
} & Stream<Out>;

/** One step of a pipeline. */
export type Step<In, Out> = ((source: Stream<In>) => Stream<Out>) | Pipeline<In, Out>;

/**
 * Makes one through-stream of several steps, each of which is anything that `through` takes.
 *
 * A pipeline of functions can be given to `through` any number of times, also at once, and be piped
 * through once besides. Each use builds its stages anew, but shares what the functions captured. The
 * first use of one that has listeners, observers or writes is the pipeline itself. A pipeline that
 * holds a stream serves only once.
 *
 * @example
 * const shout = _.pipeline(_.map((word: string) => word.toUpperCase()), _.take(1));
 * _(['a', 'b']).through(shout).toArray(console.log);
 * // => [ 'A' ]
 * _(['c']).through(shout).toArray(console.log);
 * // => [ 'C' ]
 */
export function pipeline<A>(): Pipeline<A, A>;
export function pipeline<A, B>(a: Step<A, B>): Pipeline<A, B>;
export function pipeline<A, B, C>(a: Step<A, B>, b: Step<B, C>): Pipeline<A, C>;
export function pipeline<A, B, C, D>(a: Step<A, B>, b: Step<B, C>, c: Step<C, D>): Pipeline<A, D>;
export function pipeline<A, B, C, D, E>(
  a: Step<A, B>,
  b: Step<B, C>,
  c: Step<C, D>,
  d: Step<D, E>,
): Pipeline<A, E>;
export function pipeline<A, B, C, D, E, F>(
  a: Step<A, B>,
  b: Step<B, C>,
  c: Step<C, D>,
  d: Step<D, E>,
  e: Step<E, F>,
): Pipeline<A, F>;
export function pipeline<A, B, C, D, E, F, G>(
  a: Step<A, B>,
  b: Step<B, C>,
  c: Step<C, D>,
  d: Step<D, E>,
  e: Step<E, F>,
  f: Step<F, G>,
): Pipeline<A, G>;
export function pipeline<In = unknown, Out = unknown>(...steps: object[]): Pipeline<In, Out>;
export function pipeline(...steps: unknown[]): unknown {
  for (const step of steps) {
    check(
      typeof step === 'function' || isObject(step),
      'pipeline',
      'each step',
      'a function or a stream',
      step,
    );
  }
  return new Stream(new PipelineStage(steps));
}
