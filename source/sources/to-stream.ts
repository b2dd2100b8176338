import { isNodeStream, type NodeStream } from '../interop/node-stream';
import { isWebStream, WebStreamIterator } from '../interop/web-stream';
import { isStream, Stream } from '../stream/stream';
import { check } from '../support/arguments';
import { show, strathError } from '../support/errors';
import { type AnyIterator, hasMethod, isObject, isThenable } from '../support/guards';
import { streamOfArray } from './array';
import { ForeignSource, type ForeignStream } from './foreign';
import { GeneratorSource } from './generator';
import { IteratorSource, SetSource } from './iterator';
import { isObservable, ObservableSource } from './observable';
import { PromiseSource } from './promise';
import type { PushGenerator, Source, Subscribable } from './types';

type Reader = (source: never) => Stream<unknown>;

/**
 * The two readers that would add a third to a small bundle. `installReaders` sets them, which every entry calls but
 * the browser's `strath/lean`. Without the first, a Node stream is read as the async iterable that it also is.
 */
export const optionalReaders: {
  nodeStream?: (readable: NodeStream) => Stream<unknown>;
  pushGenerator?: typeof fromPushGenerator;
} = {};

const fromIterator = (iterator: unknown): Stream<unknown> =>
  new Stream(new IteratorSource('iterator', iterator as AnyIterator<unknown>));

/**
 * The kinds of object that make a stream, and how. Order matters, as many are of several kinds: a
 * Node stream is async iterable, and an rxjs `Subject` has a `next` that is no iterator's.
 */
const KINDS: readonly (readonly [test: (source: unknown) => boolean, read: Reader])[] = [
  [Array.isArray, fromArray],
  [isStream, (stream: ForeignStream<unknown>) => new Stream(new ForeignSource(stream))],
  [
    (source) => optionalReaders.nodeStream !== undefined && isNodeStream(source),
    (readable: NodeStream) => optionalReaders.nodeStream?.(readable) as Stream<unknown>,
  ],
  [isThenable, (promise: PromiseLike<unknown>) => new Stream(new PromiseSource(promise))],
  [
    isWebStream,
    (stream: ReadableStream) => new Stream(new IteratorSource('web stream', new WebStreamIterator(stream))),
  ],
  [
    (source) => hasMethod(source, Symbol.asyncIterator),
    (source: AsyncIterable<unknown>) => fromIterator(source[Symbol.asyncIterator]()),
  ],
  [
    (source) => isObservable(source) && !hasMethod(source, Symbol.iterator),
    (observable: Subscribable<unknown>) => new Stream(new ObservableSource(observable)),
  ],
  [(source) => hasMethod(source, 'next'), fromIterator],
  [
    (source) => hasMethod(source, Symbol.iterator),
    (source: Iterable<unknown>) =>
      source instanceof Set ? new Stream(new SetSource(source)) : fromIterator(source[Symbol.iterator]()),
  ],
];

function readerOf(source: unknown): Reader | undefined {
  return isObject(source) ? KINDS.find(([test]) => test(source))?.[1] : undefined;
}

/** Whether the value is an object that `_()` takes. */
export function isSourceObject(value: unknown): boolean {
  return readerOf(value) !== undefined;
}

/** What `_(source)` does with one argument. A stream is given back as it is. */
export function toStream<T>(source: Source<T>): Stream<T> {
  return toStreamWith(source, fromPushGenerator);
}

/** As `toStream`, but leaves a `(push, next)` generator to `readPushes`. */
export function toStreamWith<T>(source: Source<T>, readPushes: typeof fromPushGenerator): Stream<T> {
  if (source instanceof Stream) return source;
  if (Array.isArray(source)) return fromArray(source as T[]);
  if (typeof source === 'function') return fromGeneratorFunction<T>(source) ?? readPushes(source);
  const read = readerOf(source);
  if (read !== undefined) return read(source as never) as Stream<T>;
  const problem = isObject(source)
    ? 'Object was not a stream, promise, iterator or iterable: object'
    : `Unexpected argument type to Stream(): ${typeof source} (${show(source)})`;
  throw strathError('INVALID_SOURCE', problem, undefined, TypeError);
}

/** As `toStream`, with an error that names the argument. */
export function toSource<T>(operator: string, argument: string, given: Source<T>): Stream<T> {
  check(typeof given === 'function' || isSourceObject(given), operator, argument, 'a source', given);
  return toStream(given);
}

/** Opens an item of a stream of streams. Text, bytes and functions are data there, so they are refused. */
export function openInner<T>(item: unknown): Stream<T> {
  if (item instanceof Stream) return item as Stream<T>;
  if (item instanceof Promise) return new Stream(new PromiseSource<T>(item, undefined, false));
  const read = ArrayBuffer.isView(item) || item instanceof String ? undefined : readerOf(item);
  if (read !== undefined) return read(item as never) as Stream<T>;
  throw strathError('EXPECTED_STREAM', `Expected Stream, got ${typeof item}`, { value: item });
}

function fromArray<T>(array: readonly T[]): Stream<T> {
  return streamOfArray(array.slice());
}

function fromGeneratorFunction<T>(source: object): Stream<T> | undefined {
  const kind: unknown = Reflect.get(source, Symbol.toStringTag);
  if (kind !== 'GeneratorFunction' && kind !== 'AsyncGeneratorFunction') return undefined;
  return new Stream(new IteratorSource('iterator', undefined, source as () => AnyIterator<T>));
}

export function fromPushGenerator<T>(generator: PushGenerator<T>): Stream<T> {
  return new Stream(new GeneratorSource(generator, toStream));
}
