import type { Nil } from '../core/nil';
import { Inlet } from '../core/stage';
import { isNodeStream } from '../interop/node-stream';
import { fromReadable, type OnFinish } from '../interop/readable';
import type { Listed } from '../stream/marked';
import { isStream, Stream } from '../stream/stream';
import type { NodeBuffer, NodeReadableStream } from '../support/node-types';
import type { ArgumentsOf, EmittedBy, EventOf, EventSource, PlainEventTarget } from './event-types';
import { listenTo } from './events';
import { toStream } from './to-stream';
import type {
  ByteStream,
  IteratorFactory,
  MappingHint,
  OffersObservable,
  OnlyAny,
  PushGenerator,
  Source,
} from './types';

/**
 * Makes a stream from almost anything.
 *
 * | Argument | The stream emits |
 * | --- | --- |
 * | none | what you `write` to it |
 * | an array | its elements, from a copy that is made at once |
 * | a promise | its value, or its error |
 * | an iterable or iterator, async or not | its values |
 * | a generator function, async or not | what it yields |
 * | a Node or web stream | its chunks, with back-pressure |
 * | an Observable, or an object with `Symbol.observable` | its values |
 * | an event name, and an emitter or `EventTarget` | those events |
 * | `(push, next) => …` | what it pushes |
 *
 * - A Strath stream is returned as it is.
 * - An iterator, generator or stream is closed if you stop reading it early.
 * - A `(push, next)` function emits with `push(null, value)` or `push(error)`, and ends the stream with
 *   `push(null, _.nil)`. After `next()`, it is called again when more is wanted. `next(source)` continues the
 *   stream with another source.
 * - Events are listened for at once, and an Observable is subscribed to when reading starts. Neither can be
 *   paused, so unread values wait in memory without limit.
 * - Events have no end, and the emitter's `error` event is not listened for. For those, see `_.fromEvents`.
 * - In TypeScript, an `EventTarget` or an `EventEmitter<Events>` gives the event's type. For any other emitter,
 *   also a subclass, name it, as in `_<Order>('order', shop)`.
 * - An event's value is its first argument. To use the others, pass a [`hint`](types.md#mappinghint).
 * - To decide for yourself when a Node stream is over, pass [`onFinish`](types.md#onfinish).
 *
 * @signature <T>(source?: Source<T> | OffersObservable<T>): Stream<T>
 * <T>(source: NodeReadableStream, onFinish?: OnFinish): Stream<T>
 * <T>(event: string | symbol, target: EventSource | PlainEventTarget, hint?: MappingHint): Stream<T>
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
export function create<Name extends string | symbol, Target extends EventSource, T = EmittedBy<Target, Name>>(
  event: Name,
  target: Target,
  hint?: (...parameters: ArgumentsOf<Target, Name>) => T,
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
export function create<T>(source: Source<T> | OffersObservable<T>): Stream<T>;
export function create(source?: unknown, second?: unknown, hint?: MappingHint): Stream<unknown> {
  if (source === undefined) return new Stream(new Inlet('writable'));
  if (typeof source === 'string' || typeof source === 'symbol')
    return listenTo('_', source, second, { hint });
  if (typeof second === 'function' && isNodeStream(source) && !isStream(source)) {
    return fromReadable(source, second as OnFinish<unknown>);
  }
  return toStream(source as Source<unknown>);
}
