import type { Nil } from '../core/nil';
import { Inlet } from '../core/stage';
import { isNodeStream } from '../interop/node-stream';
import { fromReadable, type OnFinish } from '../interop/readable';
import type { Listed } from '../stream/marked';
import { isStream, Stream } from '../stream/stream';
import type { NodeBuffer, NodeReadableStream } from '../support/node-types';
import type { EventOf, PlainEventTarget } from './event-types';
import { fromEvents } from './events';
import { toStream } from './to-stream';
import type { ByteStream, IteratorFactory, MappingHint, OnlyAny, PushGenerator, Source } from './types';

/** An emitter, or anything else with its `on`, or an `EventTarget`. */
export type EventSource =
  | { on(event: never, listener: () => void): unknown }
  | { addEventListener(event: never, listener: () => void): unknown };

/**
 * Makes a stream.
 *
 * | Given | The stream |
 * | --- | --- |
 * | nothing | is written to |
 * | an array | reads a snapshot of it |
 * | `(push, next) => …` | calls it for more after each `next()`; `next(source)` hands over to another source |
 * | a promise | has its value or its error |
 * | an iterable or iterator, async or not, or a generator function | reads it, and closes it if stopped early |
 * | a Node or web stream | reads it with back-pressure; `onFinish` can say when a Node stream is over |
 * | an Observable | subscribes on first demand; unread values wait without bound |
 * | an event name, and an emitter or `EventTarget` | listens at once; unread events wait without bound |
 * | a stream | is that stream |
 *
 * @example
 * let count = 0;
 * const counter = _<number>((push, next) => {
 *   push(null, count++);
 *   next();
 * });
 * counter.take(3).toArray(console.log);
 * // => [ 0, 1, 2 ]
 */
export function create<T = unknown>(): Stream<T>;
export function create<T>(source: Stream<T>): Stream<T>;
export function create<Given extends OnlyAny>(source: Given): Stream<Given>;
export function create<T extends Stream<unknown>, Sources extends readonly [T, T, ...T[]]>(
  source: readonly T[] & Sources,
): Listed<T, Sources>;
export function create<T>(source: readonly (T | Nil)[]): Stream<T>;
export function create<T>(source: IteratorFactory<T>): Stream<T>;
export function create<T>(source: PushGenerator<T>): Stream<T>;
export function create<T = string | NodeBuffer, Readable extends ByteStream = ByteStream>(
  source: Readable,
): Stream<T>;
export function create<T = unknown, Readable extends NodeReadableStream = NodeReadableStream>(
  source: Readable,
  onFinish?: OnFinish<Readable>,
): Stream<T>;
export function create<Name extends string, Target extends PlainEventTarget, T = EventOf<Target, Name>>(
  event: Name,
  target: Target,
  hint?: (event: EventOf<Target, Name>) => T,
): Stream<T>;
export function create<T>(
  event: string | symbol,
  target: EventSource,
  hint: (...parameters: never[]) => T,
): Stream<T>;
export function create<T = unknown>(
  event: string | symbol,
  target: EventSource,
  hint?: MappingHint,
): Stream<T>;
export function create<T>(source: Source<T>): Stream<T>;
export function create(source?: unknown, second?: unknown, hint?: MappingHint): Stream<unknown> {
  if (source === undefined) return new Stream(new Inlet('writable'));
  if (typeof source === 'string' || typeof source === 'symbol') return fromEvents(source, second, hint);
  if (typeof second === 'function' && isNodeStream(source) && !isStream(source)) {
    return fromReadable(source, second as OnFinish<unknown>);
  }
  return toStream(source as Source<unknown>);
}
