import { Fault } from '../core/fault';
import { Trait } from '../core/flag';
import { CUTS_CHUNKS, type Nature } from '../core/nature';
import { Transform } from '../core/stage';
import { toStream } from '../sources/to-stream';
import { hubOf } from '../stream/hub';
import { ManualReader } from '../stream/manual-reader';
import type { Stream } from '../stream/stream';
import { writerOf } from '../stream/writer';
import { nodeModule } from '../support/node-module';
import type { NodeBuffer, NodeEncoding, NodeReadableStream } from '../support/node-types';
import { asBytes } from '../text/bytes';
import { pipe } from './pipe';

// The rest of what `NodeReadableStream` promises.

/**
 * Returns the next value if one is ready, and otherwise `null`.
 *
 * After `null`, the stream emits `readable` when a value is ready. Errors are emitted as `error` events.
 * `size` is ignored, except that `read(0)` takes nothing. Unless `readable` is listened for, another reader,
 * such as `pipe`, may take over the rest.
 *
 * @twin none
 * @example
 * console.log(_([1, 2]).read());
 * // => 1
 */
export function read<T>(this: Stream<T>, size?: number): T & (string | NodeBuffer);
export function read<T>(this: Stream<T>, size?: number): T | null {
  return ManualReader.read(this, hubOf(this), size);
}

/**
 * Puts a value back at the front of the stream.
 *
 * @twin none
 * @example
 * const letters = _(['b']);
 * letters.unshift('a');
 * letters.toArray(console.log);
 * // => [ 'a', 'b' ]
 */
export function unshift<T>(this: Stream<T>, value: T | Uint8Array | string): void {
  const outlet = this._outlet();
  outlet.putBack(value as T);
  outlet.run();
}

/**
 * Returns `paused`, which is true while the stream is not flowing.
 *
 * @twin none
 * @example
 * console.log(_([]).isPaused());
 * // => true
 */
export function isPaused<T>(this: Stream<T>): boolean {
  return this.paused;
}

/**
 * Makes the stream emit text in place of bytes.
 *
 * It needs Node, and returns the same stream.
 *
 * @twin none
 * @example
 * _([Buffer.from('hi')]).setEncoding('hex').toArray(console.log);
 * // => [ '6869' ]
 */
export function setEncoding<T>(this: Stream<T>, encoding: NodeEncoding): Stream<T> {
  const { StringDecoder } = nodeModule('setEncoding', 'node:string_decoder');
  const stage = new Decoder<T>(new StringDecoder(encoding));
  hubOf(this).input?.interpose(stage, stage.output);
  return this;
}

/**
 * Writes an old-style Node stream into this one, and returns this one.
 *
 * @twin none
 * @example
 * const { Readable } = await import('node:stream');
 * console.log(await _().wrap(Readable.from(['a'])).toArray());
 * // => [ 'a' ]
 */
export function wrap<T>(this: Stream<T>, readable: NodeReadableStream): Stream<T> {
  const source = toStream<unknown>(readable);
  source.on('error', (error) => writerOf(this).write(new Fault(error)));
  pipe.call(source, this);
  return this;
}

class Decoder<T> extends Transform<T> {
  constructor(private readonly decoder: { write(bytes: Uint8Array): string; end(): string }) {
    super('setEncoding', undefined, Trait.Passive);
  }

  get nature(): Nature {
    return CUTS_CHUNKS;
  }

  override value(value: T): void {
    if (ArrayBuffer.isView(value)) this.send(this.decoder.write(asBytes(value)));
    else this.output.send(value);
  }

  override flush(): void {
    this.send(this.decoder.end());
  }

  private send(text: string): void {
    if (text !== '') this.output.send(text as T);
  }
}
