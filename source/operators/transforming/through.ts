import { readDuplex, ThroughStage } from '../../interop/duplex';
import { isNodeStream } from '../../interop/node-stream';
import { isWebStream } from '../../interop/web-stream';
import { toStream } from '../../sources/to-stream';
import type { ByteStream } from '../../sources/types';
import { isStream, Stream } from '../../stream/stream';
import { check } from '../../support/arguments';
import { hasMethod, isObject } from '../../support/guards';
import type { NodeBuffer, NodeReadableStream, NodeWritableStream } from '../../support/node-types';
import type { Operator, Pipeline, PipelineOrHint, PlainStream } from './pipeline';
import { PipelineStage } from './pipeline-stage';

/**
 * Passes the stream through a function, a `_.pipeline`, a Node duplex or a web `TransformStream`.
 *
 * - A function is called with the stream, and `through` returns its result. To get a stream from an async
 *   generator function, wrap it in `_.pipeline`.
 * - Any other target gets only the values. This stream's errors go around it, straight to the result.
 * - Writing to a duplex or a `TransformStream` starts on the next turn of the event loop, as with `pipe`. So
 *   does a pipeline whose source is forked or observed.
 * - A Node duplex is fed until its buffer is full, even if nobody reads the result. If it emits an error and
 *   survives, reading goes on.
 *
 * @example
 * const evens = (numbers: _.Stream<number>) => numbers.filter((n) => n % 2 === 0);
 * _([1, 2, 3, 4]).through(evens).toArray(console.log);
 * // => [ 2, 4 ]
 */
export function through<T, U>(this: Stream<T>, target: PipelineOrHint<T, U>): Stream<U>;
export function through<T, Result>(this: Stream<T>, target: (source: Stream<T>) => Result): Result;
export function through<T, U>(
  this: Stream<T>,
  target: { readable: ReadableStream<U>; writable: WritableStream<T> } | PlainStream<U>,
): Stream<U>;
export function through<T, U = NodeBuffer>(
  this: Stream<T>,
  target: ByteStream & NodeWritableStream,
): Stream<U>;
export function through<T, U = unknown>(
  this: Stream<T>,
  target: NodeReadableStream & NodeWritableStream & { pull?: never },
): Stream<U>;
// It accepts nothing more. When nothing fits, TypeScript explains only the last signature, and this names both types.
export function through<T, U>(this: Stream<T>, target: Operator<T, U> | Pipeline<T, U>): Stream<U>;
export function through(this: Stream<unknown>, target: unknown): unknown {
  if (typeof target === 'function') return (target as (source: unknown) => unknown)(this);
  if (target instanceof Stream) {
    const { producer } = target._channel;
    if (producer instanceof PipelineStage) return producer.serve(this, target as Stream<unknown>);
  }
  if (isObject(target) && isWebStream(target.readable))
    return new Stream(new ThroughStage(this, target.writable, toStream(target.readable), false));
  check(
    hasMethod(target, 'write') && hasMethod(target, 'pipe'),
    'through',
    'target',
    'a function or a duplex stream',
    target,
  );
  const isNodes = isNodeStream(target) && !isStream(target);
  const readable = isNodes ? readDuplex(target) : toStream(target as never);
  const stream = new Stream(new ThroughStage(this, target, readable, isNodes));
  if (hasMethod(target, 'emit')) target.emit('pipe', this);
  return stream;
}
