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

/** A function that a pipeline takes as a step: an operator, or one that gives any async iterable. */
export type StepFunction<In, Out> = (source: Stream<In>) => Stream<Out> | AsyncIterable<Out>;

/** One step of a pipeline. */
export type Step<In, Out> = StepFunction<In, Out> | Pipeline<In, Out>;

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
 * A step is anything that `through` takes, or a function that gives an async iterable, such as
 * `async function* (source) { … }`. The result is also a stream that you can write or pipe to.
 *
 * - A pipeline of functions can be given to `through` any number of times, even at once. It can be piped to
 *   only once. For Node's pipes see `toNodeTransform`, and for the web's see `toWebTransform`.
 * - An error from an earlier step is thrown inside a generator, and what a generator throws ends the stream.
 *   If the stream is closed while a generator waits for a value, an error is thrown there too, so that its
 *   `finally` blocks run.
 * - A pipeline that has a stream as a step can be used only once.
 * - Each use gets operators of its own, but shares any variables that the functions capture.
 * - The functions are called when the pipeline is made, and what they build serves its first use. They are
 *   called again for each later use, and for the first if one of them threw.
 * - If you have added listeners or observers to the pipeline, or written to it, those apply to its first use
 *   only.
 * - In TypeScript, give the first step's input a type, unless `through` supplies it. If a step is a stream,
 *   name both types: `_.pipeline<Buffer, Row>(…)`.
 *
 * @signature <In, Out>(...steps: Step[]): Pipeline<In, Out>
 * @example
 * const shout = _.pipeline(_.map((word: string) => word.toUpperCase()), _.take(1));
 * _(['a', 'b']).through(shout).toArray(console.log);
 * // => [ 'A' ]
 * _(['c']).through(shout).toArray(console.log);
 * // => [ 'C' ]
 */
export function pipeline<A>(): Pipeline<A, A>;
export function pipeline<A, B>(a: StepFunction<A, B>): Pipeline<A, B>;
export function pipeline<A, B, C>(a: StepFunction<A, B>, b: StepFunction<B, C>): Pipeline<A, C>;
export function pipeline<A, B, C, D>(
  a: StepFunction<A, B>,
  b: StepFunction<B, C>,
  c: StepFunction<C, D>,
): Pipeline<A, D>;
export function pipeline<A, B, C, D, E>(
  a: StepFunction<A, B>,
  b: StepFunction<B, C>,
  c: StepFunction<C, D>,
  d: StepFunction<D, E>,
): Pipeline<A, E>;
export function pipeline<A, B, C, D, E, F>(
  a: StepFunction<A, B>,
  b: StepFunction<B, C>,
  c: StepFunction<C, D>,
  d: StepFunction<D, E>,
  e: StepFunction<E, F>,
): Pipeline<A, F>;
export function pipeline<A, B, C, D, E, F, G>(
  a: StepFunction<A, B>,
  b: StepFunction<B, C>,
  c: StepFunction<C, D>,
  d: StepFunction<D, E>,
  e: StepFunction<E, F>,
  f: StepFunction<F, G>,
): Pipeline<A, G>;
export function pipeline<A, B, C, D, E, F, G, H>(
  a: StepFunction<A, B>,
  b: StepFunction<B, C>,
  c: StepFunction<C, D>,
  d: StepFunction<D, E>,
  e: StepFunction<E, F>,
  f: StepFunction<F, G>,
  g: StepFunction<G, H>,
): Pipeline<A, H>;
export function pipeline<A, B, C, D, E, F, G, H, I>(
  a: StepFunction<A, B>,
  b: StepFunction<B, C>,
  c: StepFunction<C, D>,
  d: StepFunction<D, E>,
  e: StepFunction<E, F>,
  f: StepFunction<F, G>,
  g: StepFunction<G, H>,
  h: StepFunction<H, I>,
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
