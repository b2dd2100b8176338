import { asBytes, type Chunk, concatenate, NO_BYTES } from './bytes';
import { codecs } from './codecs';

export const isHighSurrogate = (code: number): boolean => (code & 0xfc00) === 0xd800;

export function utf8(text: string): Uint8Array {
  return asBytes(new (codecs().TextEncoder)().encode(text));
}

/** Makes bytes of chunks: text as UTF-8, and bytes as they are. */
export class Encoder {
  private readonly pairs = new Pairs();

  read(chunk: Chunk): Uint8Array {
    if (typeof chunk === 'string') return utf8(this.pairs.read(chunk));
    return asBytes(concatenate(this.end(), asBytes(chunk)));
  }

  end(): Uint8Array {
    const half = this.pairs.end();
    return half === '' ? NO_BYTES : utf8(half);
  }
}

/** Keeps the halves of a surrogate pair together. */
export class Pairs {
  private half = '';

  read(more: string): string {
    const text = this.end() + more;
    if (!isHighSurrogate(text.charCodeAt(text.length - 1))) return text;
    this.half = text.slice(-1);
    return text.slice(0, -1);
  }

  end(): string {
    const { half } = this;
    this.half = '';
    return half;
  }
}
