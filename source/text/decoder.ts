import { type Chunk, concatenate, inPlainMemory, NO_BYTES } from './bytes';
import { codecs } from './codecs';
import { Pairs, utf8 } from './encoder';
import { BINARY, isAscii, MARKS, type Signature, signatureOf, UNMARKED } from './signatures';

type NativeDecoder = InstanceType<typeof TextDecoder>;

/**
 * What the text is for. A format is never binary, whatever encoding is named. In an event stream, bytes
 * that are not valid become U+FFFD.
 */
export type Purpose = 'text' | 'format' | 'events';

const STREAM = { stream: true };

export function nativeDecoder(encoding: string): NativeDecoder {
  return new (codecs().TextDecoder)(encoding, { fatal: true, ignoreBOM: true });
}

/** Makes text of chunks, less any byte-order mark. It never gives half a character. */
export class Decoder {
  /** Set at the first bytes that are not text. What came before them has been given. */
  fault: { encoding: string; offset: number; refusal?: string } | undefined = undefined;
  private readonly pairs = new Pairs();
  private native: NativeDecoder | undefined = undefined;
  /** Runs a chunk behind `native`, whose state is lost when it throws. UTF-8 is cut so as to need none. */
  private follower: NativeDecoder | undefined = undefined;
  private utf8: WholeUtf8 | undefined = undefined;
  private held: Uint8Array = NO_BYTES;
  private offset = 0;
  private hasStarted = false;
  /** Whether the first character was given before the encoding was known. */
  private isAhead = false;

  /** A byte-order mark overrules `encoding`, as it does on the web. */
  constructor(
    private readonly encoding?: string,
    private readonly purpose: Purpose = 'text',
  ) {}

  read(chunk: Chunk): string {
    let text;
    if (typeof chunk !== 'string') text = this.decode(chunk, false);
    else {
      text = this.held.length > 0 ? this.decode(NO_BYTES, true) : '';
      if (this.fault === undefined) text += chunk;
    }
    return this.pairs.read(this.withoutMark(text));
  }

  end(): string {
    const hasBytes = this.held.length > 0 || this.follower !== undefined;
    return this.pairs.end() + (hasBytes ? this.withoutMark(this.decode(NO_BYTES, true)) : '');
  }

  private withoutMark(text: string): string {
    if (this.hasStarted || text === '') return text;
    this.hasStarted = true;
    return text.startsWith('\ufeff') ? text.slice(1) : text;
  }

  private decode(chunk: Uint8Array, isLast: boolean): string {
    const bytes = inPlainMemory(concatenate(this.held, chunk));
    const native = (this.native ??= this.detect(bytes, isLast));
    const { follower, isAhead } = this;
    const length = native === undefined ? 0 : isLast || follower ? bytes.length : wholeUtf8(bytes);
    this.held = length < bytes.length ? new Uint8Array(bytes.subarray(length)) : NO_BYTES;
    if (native === undefined) {
      // It is the same whatever follows, and may be all that a prompt is waiting for.
      this.isAhead = this.purpose === 'text' && this.encoding === undefined && isAscii(bytes[0]);
      return this.isAhead && !isAhead ? String.fromCharCode(bytes[0] as number) : '';
    }
    const whole = bytes.subarray(0, length);
    let text;
    try {
      text = follower
        ? native.decode(whole, { stream: !isLast })
        : (this.utf8 ??= new WholeUtf8(this.purpose !== 'events')).decode(whole);
      follower?.decode(whole, STREAM);
    } catch {
      text = this.salvage(whole, native.encoding);
    }
    this.offset += length;
    this.isAhead = false;
    return isAhead ? text.slice(1) : text;
  }

  /** Gives nothing while the bytes are too few to tell, or if they are not text. */
  private detect(bytes: Uint8Array, isLast: boolean): NativeDecoder | undefined {
    const signature = signatureOf(bytes, this.signatures(), isLast);
    if (signature !== undefined && bytes.length < signature.start.length) return undefined;
    const encoding = signature?.encoding ?? this.encoding ?? 'utf-8';
    if (signature?.refusal !== undefined) {
      this.fault = { encoding, offset: 0, refusal: signature.refusal };
      return undefined;
    }
    const native = nativeDecoder(encoding);
    if (native.encoding !== 'utf-8') this.follower = nativeDecoder(native.encoding);
    return native;
  }

  private signatures(): readonly Signature[] {
    if (this.encoding === undefined) return [...MARKS, ...UNMARKED, ...BINARY];
    return this.purpose === 'text' ? MARKS : [...MARKS, ...BINARY];
  }

  /** Goes over bad bytes one at a time, to find the fault and the text before it. */
  private salvage(bytes: Uint8Array, encoding: string): string {
    const decoder = this.follower ?? nativeDecoder(encoding);
    let text = '';
    let index = 0;
    try {
      for (; index < bytes.length; index++) text += decoder.decode(bytes.subarray(index, index + 1), STREAM);
    } catch {
      // This is the fault. If there is no throw, the last character is unfinished.
    }
    this.fault = { encoding, offset: this.offset + (this.follower ? index : utf8(text).length) };
    return text;
  }
}

/** Makes text of UTF-8 as Highland's `split` does: a mark stays, and bad bytes become U+FFFD. */
export class LenientDecoder {
  private readonly utf8 = new WholeUtf8(false);
  private held: Uint8Array = NO_BYTES;

  read(chunk: Uint8Array): string {
    const bytes = inPlainMemory(concatenate(this.held, chunk));
    const length = wholeUtf8(bytes);
    this.held = new Uint8Array(bytes.subarray(length));
    return this.utf8.decode(bytes.subarray(0, length));
  }

  end(): string {
    return this.utf8.decode(this.held);
  }
}

/**
 * Decodes whole characters. Node has two ways to do that: one is five times as fast on ASCII, and the other,
 * which a decoder takes once it has streamed, three times as fast on the rest. The last chunk is the guide.
 */
class WholeUtf8 {
  private readonly decoders: { ascii?: NativeDecoder; other?: NativeDecoder } = {};
  private kind: 'ascii' | 'other' = 'ascii';

  constructor(private readonly fatal: boolean) {}

  decode(bytes: Uint8Array): string {
    const text = (this.decoders[this.kind] ??= this.makeDecoder()).decode(bytes);
    this.kind = text.length === bytes.length ? 'ascii' : 'other';
    return text;
  }

  private makeDecoder(): NativeDecoder {
    const decoder = new (codecs().TextDecoder)('utf-8', { fatal: this.fatal, ignoreBOM: true });
    if (this.kind === 'other') decoder.decode(NO_BYTES, STREAM);
    return decoder;
  }
}

/** The length of the bytes, less a character that is unfinished at their end. */
function wholeUtf8(bytes: Uint8Array): number {
  for (let count = 1; count <= 3; count++) {
    const byte = bytes[bytes.length - count] ?? 0;
    if (byte < 0x80) break;
    // The ones that lead a character's first byte are as many as its bytes.
    if (byte >= 0xc0) return Math.clz32(~byte << 24) > count ? bytes.length - count : bytes.length;
  }
  return bytes.length;
}
