import type { Channel } from '../../core/channel';
import { isSpent } from '../../core/graph';
import { isNil, type Nil } from '../../core/nil';
import type { Sink } from '../../core/protocol';
import { arrayBehind, ArraySource } from '../../sources/array';
import { fromError } from '../../sources/simple';
import { openInner, toStream } from '../../sources/to-stream';
import type { ChunkOf, Inner, NodeReadable } from '../../sources/types';
import { adopt, protectWaiting } from '../../sources/waiting';
import { Forwarder } from '../../stages/forwarder';
import { isStream, Stream } from '../../stream/stream';
import { strathError } from '../../support/errors';
import { sliced } from '../transforming/slice';

/** What is left of a type once its arrays and streams have been opened, to any depth. */
export type Flattened<T> = T extends readonly (infer Item)[]
  ? Flattened<Item>
  : T extends Stream<infer Item>
    ? Flattened<Item>
    : T;

/**
 * Reads each inner source to its end, one after another. An inner source is a stream of any kind, an
 * array or other iterable, or a promise; anything else, text and bytes too, becomes an error.
 *
 * @alias series
 * @example
 * _([_([1, 2]), _([3])]).sequence().toArray(console.log);
 * // => [ 1, 2, 3 ]
 */
export function sequence<Given extends NodeReadable>(this: Stream<Given>): Stream<ChunkOf<Given>>;
export function sequence<U>(this: Stream<Inner<U>>): Stream<U>;
export function sequence<U>(this: Stream<Inner<U>>): Stream<U> {
  protectWaiting(this);
  return sequenced('sequence', this, identity);
}

/**
 * Reads the source that `transform` makes of each value, one after another: `map`, then `sequence`.
 * It may recurse to any depth.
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
  protectWaiting(this);
  return sequenced('flatMap', this, typeof transform === 'function' ? transform : () => transform);
}

/**
 * Opens arrays and streams, to any depth, and gives all other values as they are.
 *
 * @example
 * _([1, [2, _([3, [4]])]]).flatten().toArray(console.log);
 * // => [ 1, 2, 3, 4 ]
 */
export function flatten<T, U extends Flattened<T> = Flattened<T>>(this: Stream<T>): Stream<U>;
export function flatten(this: Stream<unknown>): Stream<unknown> {
  return new Stream(new FlattenStage('flatten', this));
}

/**
 * Keeps each value for which the source that `test` gives begins with something truthy. A source
 * with no value is an error.
 *
 * @example
 * _([1, 2, 3]).flatFilter((n) => _.of(n !== 2)).toArray(console.log);
 * // => [ 1, 3 ]
 */
export function flatFilter<T>(this: Stream<T>, test: (value: T) => Inner<unknown>): Stream<T> {
  return sequenced('flatFilter', this, (value) =>
    sliced('flatFilter', openInner(test(value)), 0, 1)
      .otherwise(() => fromError(strathError('EMPTY_TEST', 'Stream returned by function was empty.')))
      .filter(Boolean)
      .map(() => value),
  );
}

/** `flatMap`, under another operator's name. */
export function sequenced<T, U>(
  name: string,
  source: Stream<T>,
  transform: (value: T) => Inner<U> | Nil,
): Stream<U> {
  return new Stream(new SequenceStage(name, source, transform));
}

function identity<T>(value: T): T {
  return value;
}

/** A stage that reads some of its items as streams, each to its end. */
class Opener<T, U> extends Forwarder<T, U> {
  override adopt(item: unknown): Channel | undefined {
    return adopt(item);
  }

  override inlet(): undefined {
    return undefined;
  }

  protected open(inner: Stream<U>): void {
    const { input } = this;
    // Nothing comes back to a stage whose input has only its end left, so recursion keeps no frames.
    const isLast = input !== undefined && isSpent(input);
    if (isLast) input.endUnread();
    this.forward(inner, !isLast);
  }
}

/** Reads an inner stream that cannot nest any further, which costs less than handing over to a relay. */
export class DirectReader<T> implements Sink<T> {
  input: Channel<T> | undefined = undefined;
  /** Whether the stage has had to pause its own input to wait for this one's end. */
  isAwaited = false;

  constructor(readonly output: Channel<T>) {}

  value(value: T): void {
    this.output.send(value);
  }

  error(error: unknown): void {
    this.output.fail(error);
  }

  end(): void {
    if (this.isAwaited) this.output.run();
  }
}

class SequenceStage<T, U> extends Opener<T, U> {
  private reader: DirectReader<U> | undefined = undefined;

  constructor(
    name: string,
    source: Stream<T>,
    private readonly callback: (value: T) => unknown,
  ) {
    super(name, source);
  }

  override value(value: T): void {
    const { callback, output } = this;
    let result;
    let inner;
    try {
      result = callback(value);
      if (!isNil(result) && !Array.isArray(result)) inner = openInner<U>(result);
    } catch (error) {
      output.fail(error);
      return;
    }
    if (inner !== undefined) this.read(inner);
    else if (isNil(result)) output.finish();
    else this.sendAll(result as U[]);
  }

  override stall(): void {
    const { reader } = this;
    this.input?.pause();
    if (reader?.input === undefined) return;
    reader.isAwaited = true;
    reader.input.pause();
  }

  override inputs(): Iterable<Channel> {
    const inner = this.reader?.input;
    return inner === undefined ? super.inputs() : [...super.inputs(), inner];
  }

  protected override proceed(): void {
    (this.reader?.input ?? this.input)?.resume();
  }

  private read(inner: Stream<U>): void {
    const outlet = inner._outlet();
    if (!this.output.ready || !outlet.available || arrayBehind(outlet) === undefined) {
      this.open(inner);
      return;
    }
    const reader = (this.reader ??= new DirectReader(this.output));
    reader.isAwaited = false;
    outlet.replaceReader(reader);
    try {
      outlet.resume();
    } finally {
      reader.isAwaited = reader.input !== undefined;
      if (reader.isAwaited) this.input?.pause();
    }
  }

  private sendAll(values: readonly U[]): void {
    const { output } = this;
    // A consumer may change the array meanwhile.
    for (let index = 0, { length } = values; index < Math.min(length, values.length); index++) {
      const value = values[index] as U;
      if (isNil(value) || output.finished) return;
      output.send(value);
    }
  }
}

class FlattenStage extends Opener<unknown, unknown> {
  override adopt(item: unknown): Channel | undefined {
    return Array.isArray(item) ? new ArraySource(item).output : super.adopt(item);
  }

  override value(value: unknown): void {
    if (!Array.isArray(value) && !isStream(value)) {
      this.output.send(value);
      return;
    }
    let inner;
    try {
      inner = new Stream(new FlattenStage('flatten', toStream(value)));
    } catch (error) {
      this.output.fail(error);
      return;
    }
    this.open(inner);
  }
}
