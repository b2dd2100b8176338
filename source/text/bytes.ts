/** What the text and byte operators read. */
export type Chunk = string | Uint8Array;

export const NO_BYTES = new Uint8Array(0);

/** Node's `Buffer`, if there is one. In a page, the name may stand for an element that has it as its id. */
function nodeBuffer(): typeof Buffer | undefined {
  // Looked up on `globalThis`, so that a bundler adds no polyfill.
  const found: unknown = globalThis.Buffer;
  return typeof found === 'function' && 'isBuffer' in found ? (found as typeof Buffer) : undefined;
}

/** A view of the same memory, which is a `Buffer` where there is such a thing. */
export function asBytes({ buffer, byteOffset, byteLength }: ArrayBufferView): Uint8Array {
  return nodeBuffer()?.from(buffer, byteOffset, byteLength) ?? new Uint8Array(buffer, byteOffset, byteLength);
}

/** True if `asBytes` would give a view of the same class. */
function isAsBytes(bytes: Uint8Array): boolean {
  return bytes.constructor === (nodeBuffer() ?? Uint8Array);
}

/** The bytes, or a copy if their memory is shared or resizable: a browser's `TextDecoder` refuses those. */
export function inPlainMemory(bytes: Uint8Array): Uint8Array {
  const { resizable, [Symbol.toStringTag]: kind } = bytes.buffer as ArrayBufferLike & { resizable?: boolean };
  return resizable === true || kind === 'SharedArrayBuffer' ? new Uint8Array(bytes) : bytes;
}

/** Both runs of bytes in one. It may be `second` itself. */
export function concatenate(first: Uint8Array, second: Uint8Array): Uint8Array {
  if (first.length === 0) return second;
  const both = new Uint8Array(first.length + second.length);
  both.set(first);
  both.set(second, first.length);
  return both;
}

/** Bytes that grow at their end, in linear time however small the additions. */
export class ByteBuffer {
  length = 0;
  private room = NO_BYTES;

  add(bytes: Uint8Array): void {
    const length = this.length + bytes.length;
    if (length > this.room.length) {
      const room = new Uint8Array(Math.max(length, this.room.length * 2));
      room.set(this.room);
      this.room = room;
    }
    this.room.set(bytes, this.length);
    this.length = length;
  }

  /** Gives all that was added and then `last`, and starts again. */
  take(last: Uint8Array = NO_BYTES): Uint8Array {
    if (this.length === 0 && isAsBytes(last)) return last;
    const all = concatenate(this.room.subarray(0, this.length), last);
    this.clear();
    return asBytes(all);
  }

  clear(): void {
    this.room = NO_BYTES;
    this.length = 0;
  }
}
