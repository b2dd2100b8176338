import type { Channel } from '../core/channel';
import type { Sink } from '../core/protocol';
import { Transform } from '../core/stage';
import { nodeModule } from '../interop/node-module';
import { toStream } from '../sources/to-stream';
import type { Stream } from '../stream/stream';
import type { NodeBuffer, NodeEncoding, NodeReadableStream } from '../support/node-types';

// The rest of what `NodeJS.ReadableStream` promises.

/**
 * Takes the next value if it is there, and otherwise gives `null` and emits `readable` when it is.
 * Errors are emitted as `error`. `size` is ignored, except that 0 takes nothing.
 *
 * @twin none
 * @example
 * console.log(_([1, 2]).read());
 * // => 1
 */
export function read<T>(this: Stream<T>, size?: number): T & (string | NodeBuffer);
export function read<T>(this: Stream<T>, size?: number): T | null {
  const outlet = this._tap().output;
  if (outlet.available && !this.ended) outlet.attach(new ManualReader(this));
  return outlet.sink instanceof ManualReader ? (outlet.sink as ManualReader<T>).read(size) : null;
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
 * The same as `paused`.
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
 * Makes the stream give text where it gave bytes, and gives the same stream. Needs Node.
 *
 * @twin none
 * @example
 * _([Buffer.from('hi')]).setEncoding('hex').toArray(console.log);
 * // => [ '6869' ]
 */
export function setEncoding<T>(this: Stream<T>, encoding: NodeEncoding): Stream<T> {
  const { StringDecoder } = nodeModule('setEncoding', 'node:string_decoder');
  const stage = new Decoder<T>(new StringDecoder(encoding));
  this._tap().input?.interpose(stage, stage.output);
  return this;
}

/**
 * Writes an old-style Node stream into this one, and gives this one.
 *
 * @twin none
 * @example
 * const { Readable } = await import('node:stream');
 * console.log(await _().wrap(Readable.from(['a'])).toArray());
 * // => [ 'a' ]
 */
export function wrap<T>(this: Stream<T>, readable: NodeReadableStream): Stream<T> {
  return toStream(readable)
    .errors((error) => this.writeError(error))
    .pipe(this);
}

/** Reads for `read()`. The value that it has asked for waits in the channel, so nothing is lost. */
class ManualReader<T> implements Sink<T> {
  input: Channel<T> | undefined = undefined;
  readonly name = 'read';
  readonly reportsErrors = true;
  private taken: [T] | undefined = undefined;
  private isTaking = false;

  constructor(private readonly stream: Stream<T>) {}

  read(size: number | undefined): T | null {
    this.isTaking = size !== 0;
    this.input?.resume();
    const [value = null] = this.taken ?? [];
    this.isTaking = false;
    this.taken = undefined;
    return value;
  }

  value(value: T): void {
    this.input?.pause();
    if (this.isTaking) {
      this.taken = [value];
      return;
    }
    this.input?.putBack(value);
    this.announce();
  }

  error(error: unknown): void {
    this.stream._report(error);
  }

  end(): void {
    this.announce();
  }

  waitingFor(): string {
    return 'to be called again';
  }

  private announce(): void {
    queueMicrotask(() => this.stream.emit('readable'));
  }
}

class Decoder<T> extends Transform<T> {
  constructor(private readonly decoder: { write(bytes: Uint8Array): string; end(): string }) {
    super('setEncoding', undefined);
  }

  override value(value: T): void {
    if (value instanceof Uint8Array) this.send(this.decoder.write(value));
    else this.output.send(value);
  }

  override flush(): void {
    this.send(this.decoder.end());
  }

  private send(text: string): void {
    if (text !== '') this.output.send(text as T);
  }
}
