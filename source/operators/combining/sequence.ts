import { Fault } from '../../core/fault';
import { Trait } from '../../core/flag';
import { rootOf } from '../../core/graph';
import { labelOf } from '../../core/names';
import { isNil, type Nil } from '../../core/nil';
import type { Keeper } from '../../core/ownership';
import { Transform } from '../../core/stage';
import { blame } from '../../sources/blame';
import { FLATTENS, MAY_OPEN, OPENS } from '../../sources/inner';
import { from, fromError } from '../../sources/simple';
import { openInner, toStream } from '../../sources/to-stream';
import type { ChunkOf, Inner, NodeReadable } from '../../sources/types';
import { Forwarder } from '../../stages/forwarder';
import { type Lane, type LaneOwner, PassingLane } from '../../stages/lane';
import { filtered, mapped, sliced } from '../../stages/steps';
import { isStream, Stream } from '../../stream/stream';
import { strathError } from '../../support/errors';
import { warnOfExtraArgument } from '../../support/warnings';
import { otherwise } from './concat';

/** The type of the values that `flatten` emits. */
export type Flattened<T> = T extends readonly (infer Item)[]
  ? Flattened<Item>
  : T extends Stream<infer Item>
    ? Flattened<Item>
    : T;

/**
 * Reads a stream of sources one after another, each to its end.
 *
 * Each source may be a stream of any kind, an array or other iterable, or a promise. Anything else becomes an
 * error, including text and bytes.
 *
 * @alias series
 * @example
 * _([_([1, 2]), _([3])]).sequence().toArray(console.log);
 * // => [ 1, 2, 3 ]
 */
export function sequence<Given extends NodeReadable>(this: Stream<Given>): Stream<ChunkOf<Given>>;
export function sequence<U>(this: Stream<Inner<U>>): Stream<U>;
export function sequence<U>(this: Stream<Inner<U>>): Stream<U> {
  return new Stream(new SequenceStage('sequence', this, identity, OPENS));
}

/**
 * Turns each value into a source, and reads those sources one after another.
 *
 * It is `map` followed by `sequence`, so `transform` may return an array, a promise or any kind of stream. It
 * can recurse to any depth.
 *
 * @example
 * _([1, 2]).flatMap((n) => [n, n * 10]).toArray(console.log);
 * // => [ 1, 10, 2, 20 ]
 */
export function flatMap<T, Given extends NodeReadable>(
  this: Stream<T>,
  transform: (value: T) => Given,
): Stream<ChunkOf<Given>>;
export function flatMap<T, U>(this: Stream<T>, transform: (value: T) => Inner<U> | Nil): Stream<U>;
export function flatMap<T, U>(this: Stream<T>, transform: (value: T) => Inner<U> | Nil): Stream<U> {
  if (arguments.length > 1)
    warnOfExtraArgument('flatMap', 'For concurrency, use map and then mergeWithLimit.');
  return sequenced('flatMap', this, typeof transform === 'function' ? transform : () => transform);
}

/**
 * Emits the values inside nested arrays and streams, to any depth.
 *
 * All other values are emitted as they are.
 *
 * @example
 * _([1, [2, _([3, [4]])]]).flatten().toArray(console.log);
 * // => [ 1, 2, 3, 4 ]
 */
export function flatten<T, U extends Flattened<T> = Flattened<T>>(this: Stream<T>): Stream<U>;
export function flatten(this: Stream<unknown>): Stream<unknown> {
  return new Stream(new FlattenStage('flatten', this, FLATTENS));
}

/**
 * Keeps a value if the source that `test` returns for it starts with a truthy value.
 *
 * If that source is empty, the value becomes an error.
 *
 * @example
 * _([1, 2, 3]).flatFilter((n) => _.of(n !== 2)).toArray(console.log);
 * // => [ 1, 3 ]
 */
export function flatFilter<T>(this: Stream<T>, test: (value: T) => Inner<unknown>): Stream<T> {
  const kept: Stream<T> = sequenced('flatFilter', this, (value) => {
    const { producer } = kept._channel;
    const answers = openInner(test(value));
    blame(answers._channel, value, producer);
    const answer = otherwise.call(sliced('flatFilter', answers, 0, 1), () => {
      const error = strathError('EMPTY_TEST', 'Stream returned by function was empty.');
      return fromError(new Fault(error, { value, stage: labelOf(producer) }));
    });
    return mapped('flatFilter', filtered('flatFilter', answer, Boolean), () => value);
  });
  return kept;
}

/** `flatMap`, under another operator's name. */
export function sequenced<T, U>(
  name: string,
  source: Stream<T>,
  transform: (value: T) => Inner<U> | Nil,
): Stream<U> {
  return new Stream(new SequenceStage(name, source, transform, MAY_OPEN));
}

function identity<T>(value: T): T {
  return value;
}

/** A stage that reads some of its values as streams, each to its end. */
class Nesting<T, U> extends Forwarder<T, U> {
  constructor(
    name: string,
    source: Stream<T>,
    readonly keeper: Keeper,
  ) {
    super(name, undefined, Trait.Verbatim | Trait.KeepsNothing);
    source._outlet().attach(this);
  }

  override inlet(): undefined {
    return undefined;
  }

  override isSpent(): boolean {
    return true;
  }
}

export class SequenceStage<T, U> extends Nesting<T, U> implements LaneOwner<U> {
  /** Reads an inner stream that cannot nest any further, which costs less than handing over to a relay. */
  private lane: Lane<U> | undefined = undefined;
  /** True if the stage has had to pause its own input to wait for the lane's end. */
  private isWaiting = false;

  constructor(
    name: string,
    source: Stream<T>,
    readonly callback: (value: T) => unknown,
    keeper: Keeper,
  ) {
    super(name, source, keeper);
  }

  /** @compiled */
  override value(value: T): void {
    const { callback, output } = this;
    let result;
    let inner;
    try {
      result = callback(value);
      if (!isNil(result) && !Array.isArray(result)) inner = openInner<U>(result);
    } catch (error) {
      output.fail(error, { value });
      return;
    }
    if (inner !== undefined) {
      this.read(inner, value);
    } else if (isNil(result)) {
      output.finish();
    } else {
      const values = result as U[];
      // A consumer may change the array meanwhile.
      for (let index = 0, { length } = values; index < length && index < values.length; index++) {
        const item = values[index] as U;
        if (isNil(item)) return;
        // As in Highland, a hole is no value.
        if (item !== undefined || index in values) output.send(item);
      }
    }
  }

  failed(fault: Fault): void {
    this.output.fail(fault.survived());
  }

  closed(): void {
    if (this.isWaiting) this.output.run();
  }

  override stall(): void {
    const inner = this.lane?.input;
    this.input?.pause();
    if (inner === undefined) return;
    this.isWaiting = true;
    inner.pause();
  }

  protected override proceed(): void {
    (this.lane?.input ?? this.input)?.resume();
  }

  private read(inner: Stream<U>, value: T): void {
    const outlet = inner._outlet();
    if (!this.keeper.isDirect) blame(outlet, value, this);
    if (!this.output.ready || !outlet.available || rootOf(outlet).producer instanceof Transform) {
      this.forward(inner, true);
      return;
    }
    const lane = (this.lane ??= new PassingLane(this));
    this.isWaiting = false;
    lane.read(outlet);
    try {
      outlet.resume();
    } finally {
      this.isWaiting = lane.input !== undefined;
      if (this.isWaiting) this.input?.pause();
    }
  }
}

class FlattenStage extends Nesting<unknown, unknown> {
  override value(value: unknown): void {
    if (Array.isArray(value)) this.readArray(value);
    else if (isStream(value)) this.nest(value, value);
    else this.output.send(value);
  }

  /** Most arrays are flat and can go at once, so a stream is made only of what is left. */
  private readArray(array: unknown[]): void {
    const { output } = this;
    // A consumer may change the array meanwhile.
    const items = array.slice();
    let index = 0;
    for (; index < items.length && output.ready; index++) {
      const item = items[index];
      if (isNil(item) || Array.isArray(item) || isStream(item)) break;
      output.send(item);
    }
    if (index < items.length) this.nest(from(items.slice(index)), array);
  }

  private nest(source: Stream<unknown>, value: unknown): void {
    let inner;
    try {
      inner = new Stream(new FlattenStage('flatten', toStream(source), FLATTENS));
    } catch (error) {
      this.output.fail(error, { value });
      return;
    }
    this.forward(inner, true);
  }
}
