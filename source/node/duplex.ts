import type { Channel } from '../core/channel';
import { Trait } from '../core/flag';
import { type Nature, OUT_OF_SIGHT } from '../core/nature';
import type { Description } from '../core/protocol';
import { Inlet, type Origin } from '../core/stage';
import { Bridge } from '../interop/bridge';
import { isDestination } from '../interop/destination';
import type { Pipeline } from '../operators/transforming/pipeline';
import { isSourceObject, toStream } from '../sources/to-stream';
import type { Source } from '../sources/types';
import { Stream } from '../stream/stream';
import { check } from '../support/arguments';

/**
 * Joins a writable and a readable into one duplex stream, for `through`.
 *
 * - What is written to it goes to `writable`, and it emits what `readable` emits. Each may be a Node, web or
 *   Strath stream.
 * - It ends when both are done. If either fails, it ends with that error.
 * - Closing it destroys both.
 * - It reads as far ahead as `writable` buffers.
 *
 * @example
 * import { createGunzip, createGzip } from 'node:zlib';
 * import { duplex } from 'strath/node';
 *
 * const gzip = createGzip();
 * const roundTrip = duplex<string, Buffer>(gzip, gzip.pipe(createGunzip()));
 * console.log(Buffer.concat(await _(['a', 'b']).through(roundTrip).toArray()).toString());
 * // => ab
 */
export function duplex<In = unknown, Out = unknown>(
  writable: NodeJS.WritableStream | WritableStream<In> | Stream<In>,
  readable: NodeJS.ReadableStream | Source<Out>,
): Pipeline<In, Out> {
  check(isDestination(writable), 'duplex', 'writable', 'a writable stream', writable);
  check(isSourceObject(readable), 'duplex', 'readable', 'a readable stream', readable);
  const stage = new Halves<In, Out>(
    new Stream(new Inlet<In>('duplex input')),
    writable,
    toStream(readable as Source<Out>),
  );
  return new Stream(stage) as Pipeline<In, Out>;
}

class Halves<In, Out> extends Bridge<In, Out> {
  constructor(
    private readonly head: Stream<In>,
    writable: unknown,
    readable: Origin<Out>,
  ) {
    super('duplex', head, Trait.Written);
    this.connect(writable, readable);
  }

  override get nature(): Nature {
    return { ...OUT_OF_SIGHT, fedBy: 'program' };
  }

  /** If the readable ends with an error, nothing more is worth writing. */
  override end(): void {
    if (this.lastError === undefined) super.end();
    else this.conclude();
  }

  override inlet(): Channel {
    return this.head._channel;
  }

  override describe(): Description {
    return { waitingFor: this.isFull ? 'to have its writable half drain' : undefined };
  }

  /** The readable would wait for ever for what can no longer be written. */
  protected writeFailed(error: unknown): void {
    this.output.finishWith(error);
  }
}
