import { Fault } from '../../core/fault';
import { labelOf } from '../../core/names';
import { isNil, type Nil } from '../../core/nil';
import { blame } from '../../sources/blame';
import { FLATTENS, MAY_OPEN, OPENS } from '../../sources/inner';
import { from, fromError } from '../../sources/simple';
import { openInner, toStream } from '../../sources/to-stream';
import type { ChunkOf, Inner, NodeReadable, ValueOf } from '../../sources/types';
import { filtered, mapped, sliced } from '../../stages/steps';
import { isStream, Stream } from '../../stream/stream';
import { strathError } from '../../support/errors';
import { warnOfExtraArgument } from '../../support/warnings';
import { otherwise } from './concat';
import { Nesting, SequenceStage } from './sequence-stage';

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
 * @curried (): <Given extends Inner<unknown>>(source: Source<Given>) => Stream<ValueOf<Given>>
 * @example
 * _([_([1, 2]), _([3])]).sequence().toArray(console.log);
 * // => [ 1, 2, 3 ]
 */
export function sequence<Given extends NodeReadable>(this: Stream<Given>): Stream<ChunkOf<Given>>;
export function sequence<U>(this: Stream<Inner<U>>): Stream<U>;
export function sequence<Given extends Inner<unknown>>(this: Stream<Given>): Stream<ValueOf<Given>>;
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
    this.forward(inner, 'part');
  }
}
