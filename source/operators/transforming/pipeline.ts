import type { Nil } from '../../core/nil';
import { Stream } from '../../stream/stream';
import { check } from '../../support/arguments';
import { strathError } from '../../support/errors';
import { type AnyFunction, isObject } from '../../support/guards';
import { PipelineStage } from './pipeline-stage';

declare const accepts: unique symbol;

/** A stream of `Out` that takes writes of `In`. */
export type Pipeline<In, Out> = {
  readonly [accepts]: (value: In) => Out;
  write(value: In | Nil): boolean;
  writeAsync(value: In): Promise<void>;
  end(value?: In): unknown;
  /** Never called. It lets a pipeline of anything stand where Node's types want a stream of bytes. */
  [Symbol.asyncIterator]<Anything>(this: never): Anything;
} & Stream<Out>;

/**
 * A pipeline. No plain function matches the second member, but the compiler types a twin's callback by the
 * first overload that it tries, and finds the source's type there.
 */
export type PipelineOrHint<In, Out> = Pipeline<In, Out> | (Operator<In, unknown> & Pipeline<In, Out>);

/** A stream that is no pipeline, and so says nothing of what it takes. */
export type PlainStream<T> = Stream<T> & { readonly [accepts]?: never };

/** A function that makes one stream of another, such as a twin that has its arguments. */
export type Operator<In, Out> = (source: Stream<In>) => Stream<Out>;

/** One step of a pipeline. */
export type Step<In, Out> = Operator<In, Out> | Pipeline<In, Out>;

/** Lets through the steps that no other overload can check: too many, or with a stream among them. */
export type Unchecked<Steps extends object[]> = '8' extends keyof Steps
  ? unknown
  : number extends Steps['length']
    ? unknown
    : Steps[number] extends AnyFunction
      ? never
      : unknown;

/**
 * Makes one through-stream of several steps, each of which is anything that `through` takes.
 *
 * A pipeline of functions can be given to `through` any number of times, also at once, and be piped
 * through once besides. Each use has stages of its own, but shares what the functions captured. They are
 * called at once for the first use, and again for each later one; one that throws is tried again at the
 * first use. The first use of a pipeline that has listeners, observers or writes is the pipeline itself.
 * A pipeline that holds a stream serves only once.
 *
 * In TypeScript, the first step must say what it takes, unless `through` does. With a stream among the
 * steps, name both ends: `_.pipeline<Buffer, Row>(…)`.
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
