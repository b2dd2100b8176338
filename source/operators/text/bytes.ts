import { Fault } from '../../core/fault';
import { ByteCutter, type Items } from './cutter';
import { Stream } from '../../stream/stream';
import { check } from '../../support/arguments';
import { asBytes, ByteBuffer, type Chunk, concatenate, NO_BYTES } from '../../text/bytes';
import { utf8 } from '../../text/encoder';
import { maxLengthOf } from '../../text/options';

/**
 * Converts text to UTF-8 bytes, and passes bytes on unchanged.
 *
 * An unpaired surrogate becomes U+FFFD. On Node, this and the other byte operators emit `Buffer`s.
 *
 * @example
 * _(['é']).encode().toArray(console.log);
 * // => [ <Buffer c3 a9> ]
 */
export function encode(this: Stream<string | Uint8Array>): Stream<Uint8Array> {
  return new Stream(new EncodeStage('encode', this));
}

/**
 * Emits one `Uint8Array` of all the bytes, at the end.
 *
 * Text is encoded as UTF-8. It holds all the bytes until then.
 *
 * @example
 * _([Uint8Array.of(1, 2), 'a']).joinBytes().toArray(console.log);
 * // => [ <Buffer 01 02 61> ]
 */
export function joinBytes(this: Stream<string | Uint8Array>): Stream<Uint8Array> {
  return new Stream(new JoinBytesStage('joinBytes', this));
}

/**
 * Splits bytes at each `delimiter`.
 *
 * A delimiter at the very end gives no empty piece. It holds one piece at a time. A piece longer than
 * `maxLength` bytes, 64 MiB by default, becomes an error and is skipped.
 *
 * @example
 * _([Uint8Array.of(1, 0, 2), Uint8Array.of(3, 0)]).splitBytes('\0').toArray(console.log);
 * // => [ <Buffer 01>, <Buffer 02 03> ]
 */
export function splitBytes(
  this: Stream<string | Uint8Array>,
  delimiter: string | Uint8Array,
  options: { maxLength?: number } = {},
): Stream<Uint8Array> {
  const isBytes = ArrayBuffer.isView(delimiter);
  const marker = typeof delimiter === 'string' ? utf8(delimiter) : isBytes ? asBytes(delimiter) : NO_BYTES;
  check(marker.length > 0, 'splitBytes', 'delimiter', 'text or bytes, and not empty', delimiter);
  return new Stream(new SplitBytesStage(this, new Uint8Array(marker), maxLengthOf('splitBytes', options)));
}

/**
 * Regroups bytes into chunks of `size`.
 *
 * The last chunk may be shorter. It holds fewer than `size` bytes.
 *
 * @example
 * _([Uint8Array.of(1), Uint8Array.of(2, 3, 4, 5)]).rechunk(2).toArray(console.log);
 * // => [ <Buffer 01 02>, <Buffer 03 04>, <Buffer 05> ]
 */
export function rechunk(this: Stream<string | Uint8Array>, size: number): Stream<Uint8Array> {
  check(Number.isInteger(size) && size > 0, 'rechunk', 'size', 'a whole number from 1', size);
  return new Stream(new RechunkStage(this, size));
}

class EncodeStage extends ByteCutter {
  protected cut(bytes: Uint8Array): Items<Uint8Array> {
    return bytes.length > 0 ? [bytes] : [];
  }
}

class JoinBytesStage extends ByteCutter {
  private readonly held = new ByteBuffer();

  protected cut(bytes: Uint8Array): Items<Uint8Array> {
    this.held.add(bytes);
    return [];
  }

  protected override rest(): Items<Uint8Array> {
    return [this.held.take()];
  }
}

class RechunkStage extends ByteCutter {
  private readonly held = new ByteBuffer();

  constructor(
    source: Stream<Chunk>,
    private readonly size: number,
  ) {
    super('rechunk', source);
  }

  protected *cut(bytes: Uint8Array): Items<Uint8Array> {
    const { held, size } = this;
    let start = 0;
    for (let end = size - held.length; end <= bytes.length; start = end, end += size)
      yield held.take(bytes.subarray(start, end));
    held.add(bytes.subarray(start));
  }

  protected override rest(): Items<Uint8Array> {
    return this.held.length > 0 ? [this.held.take()] : [];
  }
}

class SplitBytesStage extends ByteCutter {
  private readonly held = new ByteBuffer();
  /** What follows `held`, and may be the start of a delimiter. */
  private tail: Uint8Array = NO_BYTES;
  /** The length of the piece so far, whether it is held or not. */
  private length = 0;
  private count = 1;

  constructor(
    source: Stream<Chunk>,
    private readonly delimiter: Uint8Array,
    private readonly maxLength: number,
  ) {
    super('splitBytes', source);
  }

  protected *cut(more: Uint8Array): Items<Uint8Array> {
    const bytes = asBytes(concatenate(this.tail, more));
    for (let start = 0; ;) {
      const end = this.find(bytes, start);
      const part = bytes.subarray(start, end);
      start = end + this.delimiter.length;
      const item = this.add(part, start <= bytes.length);
      if (item !== undefined) yield item;
      if (start <= bytes.length) continue;
      this.tail = new Uint8Array(bytes.subarray(end));
      return;
    }
  }

  protected override rest(): Items<Uint8Array> {
    const item = this.length + this.tail.length > 0 ? this.add(this.tail, true) : undefined;
    return item === undefined ? [] : [item];
  }

  /** The index of the next delimiter, or of as much of one as the bytes have room for. */
  private find(bytes: Uint8Array, from: number): number {
    const { delimiter } = this;
    for (let index = from; (index = bytes.indexOf(delimiter[0] as number, index)) !== -1; index++) {
      let offset = 1;
      while (offset < delimiter.length && delimiter[offset] === (bytes[index + offset] ?? delimiter[offset]))
        offset++;
      if (offset === delimiter.length) return index;
    }
    return bytes.length;
  }

  /** Takes more of the piece. Gives the piece once it is whole, or the error once it is too long. */
  private add(part: Uint8Array, isLast: boolean): Uint8Array | Fault | undefined {
    const { count, held, length, maxLength } = this;
    const newLength = length + part.length;
    this.length = isLast ? 0 : newLength;
    if (isLast) this.count++;
    if (newLength <= maxLength) {
      if (isLast) return held.take(part);
      held.add(part);
    } else if (length <= maxLength) {
      const error = this.fault('TOO_LONG', `piece ${count} is longer than maxLength (${maxLength})`);
      return new Fault(error, { value: held.take(part.subarray(0, maxLength - length)) });
    }
    return undefined;
  }
}
