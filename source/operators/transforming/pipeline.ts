import type { Nil } from '../../core/nil';
import { Stream } from '../../stream/stream';
import { check } from '../../support/arguments';
import { strathError } from '../../support/errors';
import { type AnyFunction, isObject } from '../../support/guards';
import { PipelineStage } from './pipeline-stage';

declare const accepts: unique symbol;

/** What `_.pipeline` returns: a stream of `Out`, to which you can write values of `In`. */
export type Pipeline<In, Out> = {
  readonly [accepts]: (value: In) => Out;
  write(value: In | Nil): boolean;
  writeAsync(value: In): Promise<void>;
  end(value?: In): unknown;
  /** Never called. It lets a pipeline of anything stand where Node's types want a stream of bytes. */
  [Symbol.asyncIterator]<Anything>(this: never): Anything;
} & Stream<Out>;

/**
 * A pipeline. The second half of the union accepts nothing more. It only helps TypeScript to infer a
 * callback's argument.
 */
export type PipelineOrHint<In, Out> = Pipeline<In, Out> | (Operator<In, unknown> & Pipeline<In, Out>);

/** A stream that is not a pipeline, so the type of what can be written to it is unknown. */
export type PlainStream<T> = Stream<T> & { readonly [accepts]?: never };

/** A function from one stream to another, such as `_.map(fn)`. */
export type Operator<In, Out> = (source: Stream<In>) => Stream<Out>;

/** One step of a pipeline. */
export type Step<In, Out> = Operator<In, Out> | Pipeline<In, Out>;

/** Steps whose types are not checked, because there are too many or one is a stream. */
export type Unchecked<Steps extends object[]> = '8' extends keyof Steps
  ? unknown
  : number extends Steps['length']
    ? unknown
    : Steps[number] extends AnyFunction
      ? never
      : unknown;

/**
 * Combines several steps into one, which you can apply to many streams with `through`.
 *
 * A step is anything that `through` takes. The result is also a stream that you can write or pipe to.
 *
 * - A pipeline of functions can be given to `through` any number of times, even at once. It can be piped to
 *   only once.
 * - A pipeline that has a stream as a step can be used only once.
 * - Each use gets operators of its own, but shares any variables that the functions capture.
 * - The functions are called when the pipeline is made, and what they build serves its first use. They are
 *   called again for each later use, and for the first if one of them threw.
 * - If you have added listeners or observers to the pipeline, or written to it, those apply to its first use
 *   only.
 * - In TypeScript, give the first step's input a type, unless `through` supplies it. If a step is a stream,
 *   name both types: `_.pipeline<Buffer, Row>(…)`.
 *
 * @example
 * const shout = _.pipeline(_.map((word: string) => word.toUpperCase()), _.take(1));
 * _(['a', 'b']).through(shout).toArray(console.log);
 * // => [ 'A' ]
 * _(['c']).through(shout).toArray(console.log);
 * // => [ 'C' ]
 */
export function pipeline<A>(): Pipeline<A, A>;
export function pipeline<A, B>(a: Operator<A, B>): Pipeline<A, B>;
export function pipeline<A, B, C>(a: Operator<A, B>, b: Operator<B, C>): Pipeline<A, C>;
export function pipeline<A, B, C, D>(a: Operator<A, B>, b: Operator<B, C>, c: Operator<C, D>): Pipeline<A, D>;
export function pipeline<A, B, C, D, E>(
  a: Operator<A, B>,
  b: Operator<B, C>,
  c: Operator<C, D>,
  d: Operator<D, E>,
): Pipeline<A, E>;
export function pipeline<A, B, C, D, E, F>(
  a: Operator<A, B>,
  b: Operator<B, C>,
  c: Operator<C, D>,
  d: Operator<D, E>,
  e: Operator<E, F>,
): Pipeline<A, F>;
export function pipeline<A, B, C, D, E, F, G>(
  a: Operator<A, B>,
  b: Operator<B, C>,
  c: Operator<C, D>,
  d: Operator<D, E>,
  e: Operator<E, F>,
  f: Operator<F, G>,
): Pipeline<A, G>;
export function pipeline<A, B, C, D, E, F, G, H>(
  a: Operator<A, B>,
  b: Operator<B, C>,
  c: Operator<C, D>,
  d: Operator<D, E>,
  e: Operator<E, F>,
  f: Operator<F, G>,
  g: Operator<G, H>,
): Pipeline<A, H>;
export function pipeline<A, B, C, D, E, F, G, H, I>(
  a: Operator<A, B>,
  b: Operator<B, C>,
  c: Operator<C, D>,
  d: Operator<D, E>,
  e: Operator<E, F>,
  f: Operator<F, G>,
  g: Operator<G, H>,
  h: Operator<H, I>,
): Pipeline<A, I>;
export function pipeline<A, B>(a: Step<A, B>): Pipeline<A, B>;
export function pipeline<A, B, C>(a: Step<A, B>, b: Step<B, C>): Pipeline<A, C>;
export function pipeline<A, B, C, D>(a: Step<A, B>, b: Step<B, C>, c: Step<C, D>): Pipeline<A, D>;
export function pipeline<A, B, C, D, E>(
  a: Step<A, B>,
  b: Step<B, C>,
  c: Step<C, D>,
  d: Step<D, E>,
): Pipeline<A, E>;
export function pipeline<In = unknown, Out = unknown, Steps extends object[] = object[]>(
  ...steps: Steps & Unchecked<Steps>
): Pipeline<In, Out>;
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
  const stream = new Stream(new PipelineStage(steps));
  return stream.on('pipe', (source?: { unpipe?(destination: unknown): unknown }) => {
    if (!stream.writableEnded) return;
    source?.unpipe?.(stream);
    throw strathError(
      'PIPELINE_USED',
      'This pipeline has been piped through already. To reuse it, use through().',
    );
  });
}
