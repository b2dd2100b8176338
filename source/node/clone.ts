import { types } from 'node:util';
import type { Copier } from '../offload/copier';
import { strathError } from '../support/errors';

/** V8 reads a clone by recursion, and a main thread's stack holds about 1,900 levels of it. */
const DEEPEST = 1500;
/** What V8 spends on a reference, and on the head of a string or an object. */
const SLOT = 8;
const HEAD = 3 * SLOT;
/** What it spends on a built-in object, beyond the contents. */
const BUILT_IN = 100;

/** The prototypes whose objects are cloned property by property, as are those of most classes. */
const ordinaryPrototypes = new WeakSet<object>();

type ViewClass = new (buffer: ArrayBufferLike) => ArrayBufferView;

/**
 * Copies as `structuredClone` does, but several times as fast on plain data, and counts the memory that
 * the copies take. It differs on binary data: a `Buffer` stays one, and a view of a part of a buffer gets a
 * buffer with only that part.
 */
export class CloneCopier implements Copier {
  bytes = 0;
  /** The `Buffer`s in the copies, to be posted with them for `restoreBuffers`. */
  readonly buffers: ArrayBufferView[] = [];
  /** The copy of each object within the current value, which keeps cycles and shared parts as they are. */
  private seen: Map<object, unknown> | undefined = undefined;

  /** `refusal` opens the message for a value that cannot be copied. */
  constructor(private readonly refusal: string) {}

  copy(value: unknown): unknown {
    const { bytes } = this;
    try {
      return this.copyValue(value, 0);
    } catch (error) {
      this.bytes = bytes;
      const message = `${this.refusal}: ${(error as Partial<Error> | undefined)?.message ?? String(error)}`;
      throw strathError('NOT_CLONEABLE', message, { name: 'DataCloneError', value });
    } finally {
      this.seen = undefined;
    }
  }

  /** Copies an object of a kind that only the platform can look into. */
  protected copyBuiltIn(value: object): object {
    return structuredClone(value);
  }

  protected copyString(text: string): string {
    return text;
  }

  private copyValue(value: unknown, depth: number): unknown {
    this.bytes += SLOT;
    switch (typeof value) {
      case 'string':
        this.bytes += HEAD + value.length;
        return this.copyString(value);
      case 'object':
        return value && (this.seen?.get(value) ?? this.copyObject(value, depth + 1));
      case 'number':
        if ((value | 0) !== value) this.bytes += 2 * SLOT;
        return value;
      case 'bigint':
        this.bytes += HEAD + value.toString(16).length / 2;
        return value;
      case 'function':
      case 'symbol':
        throw new TypeError(`${String(value)} could not be cloned.`);
      default:
        return value;
    }
  }

  private copyObject(value: object, depth: number): object {
    if (depth > DEEPEST) throw new RangeError(`it is nested more than ${DEEPEST} deep`);
    this.bytes += HEAD;
    if (Array.isArray(value)) return this.copyArray(value, depth);
    const prototype = Object.getPrototypeOf(value) as object | null;
    if (prototype === Object.prototype || prototype === null || ordinaryPrototypes.has(prototype))
      return this.copyProperties(value, { ...value }, depth);
    this.bytes += BUILT_IN;
    if (ArrayBuffer.isView(value)) return this.remember(value, this.copyView(value, depth));
    if (types.isDate(value)) return this.remember(value, new Date(value));
    if (types.isMap(value)) {
      const copy = this.remember(value, new Map());
      for (const [key, item] of value) copy.set(this.copyValue(key, depth), this.copyValue(item, depth));
      return copy;
    }
    if (types.isSet(value)) {
      const copy = this.remember(value, new Set());
      for (const item of value) copy.add(this.copyValue(item, depth));
      return copy;
    }
    const copy = this.copyBuiltIn(value);
    // Only a clone tells an instance of a program's class from one of the platform's.
    if (isPlainObject(copy)) {
      ordinaryPrototypes.add(prototype);
      return this.copyProperties(value, { ...value }, depth);
    }
    if (types.isArrayBuffer(copy)) this.bytes += copy.byteLength;
    else if (types.isNativeError(copy)) this.bytes += copy.message.length + (copy.stack?.length ?? 0);
    return this.remember(value, copy);
  }

  private copyArray(array: unknown[], depth: number): unknown[] {
    const copy = Object.values(array);
    const hasOnlyItems = copy.length === array.length && !array.includes(undefined);
    if (!hasOnlyItems)
      return this.copyProperties(array, Object.assign(new Array<unknown>(array.length), array), depth);
    this.bytes += HEAD;
    this.remember(array, copy);
    for (let index = 0; index < copy.length; index++) copy[index] = this.copyValue(copy[index], depth);
    return copy;
  }

  /** Makes a shallow copy deep. */
  private copyProperties<T extends object>(value: object, copy: T, depth: number): T {
    // A flat record, the commonest value, has nothing that could refer back to it.
    let isRemembered = depth > 1;
    if (isRemembered) this.remember(value, copy);
    for (const key in copy) {
      const property = copy[key];
      this.bytes += key.length;
      if (typeof property === 'object' && !isRemembered) {
        this.remember(value, copy);
        isRemembered = true;
      }
      copy[key] = this.copyValue(property, depth) as typeof property;
    }
    return copy;
  }

  private copyView(view: ArrayBufferView, depth: number): object {
    const { buffer, byteOffset, byteLength } = view;
    let copy: ArrayBufferView;
    if (types.isSharedArrayBuffer(buffer)) copy = this.copyBuiltIn(view) as ArrayBufferView;
    else if (byteLength === buffer.byteLength)
      copy = viewOver(kindOf(view), this.copyValue(buffer, depth) as ArrayBuffer);
    else {
      this.bytes += byteLength;
      copy = viewOver(kindOf(view), buffer.slice(byteOffset, byteOffset + byteLength));
    }
    if (Buffer.isBuffer(view)) this.buffers.push(copy);
    return copy;
  }

  private remember<T>(value: object, copy: T): T {
    (this.seen ??= new Map()).set(value, copy);
    return copy;
  }
}

/** Posting turns each `Buffer` into a `Uint8Array`. This turns those listed back, wherever they are. */
export function restoreBuffers(buffers: ArrayBufferView[]): void {
  for (const bytes of buffers) Object.setPrototypeOf(bytes, Buffer.prototype as object);
}

/** The name of a view's class. */
export function kindOf(view: ArrayBufferView): string {
  return Buffer.isBuffer(view) ? 'Buffer' : (Reflect.get(view, Symbol.toStringTag) as string);
}

export function viewOver(kind: string, buffer: ArrayBuffer): ArrayBufferView {
  return kind === 'Buffer' ? Buffer.from(buffer) : new (Reflect.get(globalThis, kind) as ViewClass)(buffer);
}

/** For a clone, whose prototype may be of another realm than ours. */
export function isPlainObject(clone: object): boolean {
  return Object.getPrototypeOf(Object.getPrototypeOf(clone)) === null;
}
