// How values are kept in a file: in blocks, each written with V8's serialiser.
import { types } from 'node:util';
import { DefaultSerializer, deserialize, Deserializer, serialize } from 'node:v8';
import { CloneCopier, isPlainObject, kindOf, viewOver } from '../clone';

/** Some values in order, with the memory that each takes. */
export interface Block {
  readonly values: unknown[];
  readonly sizes: number[];
}

/** V8 copies a shorter piece of a string. A longer one it makes a view of the whole. */
const SHORTEST_SLICE = 13;

/** Copies only what a file can hold. */
export class DiskCopier extends CloneCopier {
  constructor() {
    super('sortOnDisk: a value cannot be written to a file');
  }

  /** A field that was cut from a chunk of input would keep the whole chunk in memory, uncounted. `join` copies it. */
  protected override copyString(text: string): string {
    return text.length < SHORTEST_SLICE ? text : [text[0], text.slice(1)].join('');
  }

  protected override copyBuiltIn(value: object): object {
    const copy = super.copyBuiltIn(value);
    const tests = [
      isPlainObject,
      types.isArrayBuffer,
      types.isRegExp,
      types.isNativeError,
      types.isBoxedPrimitive,
    ];
    if (tests.some((test) => test(copy))) return copy;
    throw new TypeError(`${Object.prototype.toString.call(value)} refers to something in this process`);
  }
}

/** Bun's serialiser classes only throw. Its plain functions do what the two classes below do in Node. */
const IS_BUN = 'bun' in process.versions;

export function encodeBlock(block: Block): Buffer {
  if (IS_BUN) return serialize(block);
  const writer = new BlockWriter();
  writer.writeHeader();
  writer.writeValue(block);
  return writer.releaseBuffer();
}

export function decodeBlock(bytes: Uint8Array): Block {
  if (IS_BUN) return deserialize(bytes) as Block;
  const reader = new BlockReader(bytes);
  reader.readHeader();
  return reader.readValue() as Block;
}

/** Node's own would bring a typed array back as a view of the whole block. */
class BlockWriter extends DefaultSerializer {
  _writeHostObject(view: ArrayBufferView): void {
    const { buffer, byteOffset, byteLength } = view;
    this.writeValue(kindOf(view));
    this.writeValue(
      byteLength === buffer.byteLength ? buffer : buffer.slice(byteOffset, byteOffset + byteLength),
    );
  }
}

class BlockReader extends Deserializer {
  _readHostObject(): ArrayBufferView {
    return viewOver(this.readValue() as string, this.readValue() as ArrayBuffer);
  }
}
