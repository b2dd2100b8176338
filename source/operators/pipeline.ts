import { check } from '../core/arguments';
import type { Channel } from '../core/channel';
import { asError, markLoud, strathError } from '../core/errors';
import { withWaiting } from '../core/forwarder';
import { isObject } from '../core/guards';
import type { Nil } from '../core/nil';
import { Inlet, Transform } from '../core/stage';
import { isStream, Stream } from '../core/stream';
import { toStream } from '../sources/to-stream';
import { throughDuplex } from './duplex';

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

/** The pipeline as a stream. It builds its own stages when it is first read or written to. */
export class PipelineStage extends Transform<unknown> {
  private readonly entrance = new Inlet<unknown>('pipeline');
  private readonly head = new Stream(this.entrance);
  private readonly isReusable: boolean;
  private isBuilt = false;
  private hasServed = false;

  constructor(private readonly steps: unknown[]) {
    super('pipeline', undefined);
    this.isReusable = steps.every((step) => {
      const stage: unknown = step instanceof Stream ? step._channel.producer : undefined;
      return typeof step === 'function' || (stage instanceof PipelineStage && stage.isReusable);
    });
    // A stream among the steps is the pipeline's to watch and to release from the start.
    if (!this.isReusable) this.build();
  }

  get isWrittenByHand(): boolean {
    return true;
  }

  /** What `source.through(own)` gives, where `own` is this stage's stream. */
  serve(source: Stream<unknown>, own: Stream<unknown>): Stream<unknown> {
    const isInUse =
      this.hasServed || own.ended || !own._outlet().available || own.listenerCount('unpipe') > 0;
    const isWatched = own._hub !== undefined || own._writer !== undefined;
    if (this.isReusable && (isInUse || !isWatched || this.entrance.feeders !== undefined))
      return new Stream(new Rejoin(source, this.steps));
    if (this.hasServed) {
      throw strathError(
        'PIPELINE_USED',
        'This pipeline holds a stream, so it serves only once. To reuse it, make that stream in a function: (source) => source.through(makeStream()).',
      );
    }
    this.hasServed = true;
    return throughDuplex(source, own, own);
  }

  override produce(): void {
    this.buildLate();
    super.produce();
  }

  override inputs(): Iterable<Channel> {
    return withWaiting(super.inputs(), this.head);
  }

  override inlet(): Channel {
    this.buildLate();
    return this.head._channel;
  }

  private buildLate(): void {
    if (this.isBuilt || this.output.finished) return;
    try {
      this.build();
    } catch (error) {
      this.output.finishWith(markLoud(asError(error)));
    }
  }

  private build(): void {
    this.isBuilt = true;
    runSteps(this.head, this.steps).attach(this);
  }
}

/** One use of a reusable pipeline: its steps, and a way around them for the source's errors. */
class Rejoin extends Transform<unknown> {
  private readonly head: Stream<unknown>;

  constructor(source: Stream<unknown>, steps: unknown[]) {
    super('pipeline', undefined);
    this.head = new Stream(new Divert(source, this.output));
    runSteps(this.head, steps).attach(this);
  }

  override inputs(): Iterable<Channel> {
    return withWaiting(super.inputs(), this.head);
  }
}

class Divert extends Transform<unknown> {
  constructor(
    source: Stream<unknown>,
    private readonly errors: Channel,
  ) {
    super('', source);
  }

  override error(error: unknown): void {
    this.errors.fail(error);
  }
}

function runSteps(head: Stream<unknown>, steps: unknown[]): Channel {
  let stream = head;
  for (const step of steps) {
    const result: unknown = stream.through(step as (source: Stream<unknown>) => Stream<unknown>);
    check(isStream(result), 'pipeline', 'what a step gives', 'a stream', result);
    stream = toStream(result);
  }
  return stream._outlet();
}
