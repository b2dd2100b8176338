import { createHash } from 'node:crypto';
import { types } from 'node:util';
import { isObject, setOwn } from '../../support/guards';

// Any item may turn out to be the last before a save, and by then the steps may have changed it. So each is copied.

/** How many of an item's objects are looked into. A snapshot and `digestOf` meet them in the same order. */
const MOST_OBJECTS = 256;

let left = 0;

/** Keeps an item as it is now, out of reach of later changes. It shares only what `digestOf` does not look into. */
export class Snapshot {
  /** The copy, or else the plain object whose fields are in the two lists. Those are used again, for speed. */
  private item: unknown = undefined;
  private readonly keys: string[] = [];
  private readonly members: unknown[] = [];
  private count: number | undefined = undefined;

  take(item: unknown): void {
    left = MOST_OBJECTS;
    if (!isObject(item) || item.constructor !== Object) {
      this.item = copyMember(item);
      this.count = undefined;
      return;
    }
    const { keys, members } = this;
    let count = 0;
    left--;
    for (const key in item) {
      if (keys[count] !== key) keys[count] = key;
      members[count++] = copyMember(item[key]);
    }
    this.item = item;
    this.count = count;
  }

  get value(): unknown {
    const { count, item, keys, members } = this;
    if (count === undefined) return item;
    const prototype = Object.getPrototypeOf(item) as object | null;
    const fields = keys.slice(0, count).map((key, index) => [key, members[index]] as const);
    const isOwn = (key: string): boolean => !(key in Object(prototype)) || Object.hasOwn(item as object, key);
    return withPrototype(Object.fromEntries(fields.filter(([key]) => isOwn(key))), prototype);
  }
}

/** Tells an item of the source from another. It is part of state format 1. */
export function digestOf(item: unknown): string {
  left = MOST_OBJECTS;
  return createHash('sha256').update(outline(item)).digest('hex');
}

function copy(value: Record<PropertyKey, unknown>): unknown {
  if (left-- <= 0) return value;
  const prototype = Object.getPrototypeOf(value) as object | null;
  if (prototype !== Object.prototype) return copyOther(value, prototype);
  const result = { ...value };
  for (const key in result) {
    const member = result[key];
    if (isObject(member)) setOwn(result, key, copy(member));
  }
  return result;
}

function copyMember(value: unknown): unknown {
  return isObject(value) ? copy(value) : value;
}

function copyOther(value: object, prototype: object | null): unknown {
  if (Array.isArray(value)) return value.map(copyMember);
  if (types.isDate(value)) return withPrototype(new Date(value), prototype);
  if (types.isTypedArray(value)) return sliceOfTypedArray.call(value);
  if (types.isSet(value)) return withPrototype(new Set([...value].map(copyMember)), prototype);
  if (types.isMap(value)) {
    const entries = [...value].map(([key, member]) => [copyMember(key), copyMember(member)] as const);
    return withPrototype(new Map(entries), prototype);
  }
  if (isOpaque(value)) return value;
  const result: Record<string, unknown> = { ...value };
  for (const key of Object.keys(result)) setOwn(result, key, copyMember(result[key]));
  return withPrototype(result, prototype);
}

/** A `Buffer`'s own `slice` makes no copy. */
// eslint-disable-next-line @typescript-eslint/unbound-method -- it is called on a typed array
const sliceOfTypedArray = Uint8Array.prototype.slice as (this: unknown) => unknown;

function withPrototype(result: object, prototype: object | null): unknown {
  return Object.getPrototypeOf(result) === prototype ? result : Object.setPrototypeOf(result, prototype);
}

/** True of a stream, a promise and the like, whose fields are not data. */
function isOpaque(value: object): boolean {
  const isEmitter = 'on' in value && typeof value.on === 'function';
  return isEmitter || Object.prototype.toString.call(value) !== '[object Object]';
}

function outline(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value);
  if (typeof value === 'function' || typeof value === 'symbol') return '?';
  if (!isObject(value)) return String(value);
  if (left-- <= 0) return '?';
  const isPlain = Object.getPrototypeOf(value) === Object.prototype;
  if (Array.isArray(value) || types.isSet(value)) return `[${Array.from(value, outline).join()}]`;
  if (types.isDate(value)) return `@${value.getTime()}`;
  if (types.isTypedArray(value))
    return `#${Buffer.from(value.buffer, value.byteOffset, value.byteLength).toString('base64')}`;
  if (!isPlain && !types.isMap(value) && isOpaque(value)) return '?';
  const entries = types.isMap(value) ? [...value] : Object.entries(value);
  return `{${entries.map(([key, member]) => `${outline(key)}:${outline(member)}`).join()}}`;
}
