import { isDeepStrictEqual, types } from 'node:util';
import { isObject } from '../../support/guards';

// devalue takes some values that it does not bring back the same: a subclass of Map becomes a Map, a getter its
// value, and a property of an array is dropped. These checks come first.

const BUILT_IN =
  /^(Object|Array|Map|Set|Date|ArrayBuffer|DataView|(Big)?(Int|Uint|Float)\d+(Clamped)?Array)$/;

const kinds = new WeakMap<object, string | undefined>();

/** The built-in class, of any realm, that has just this prototype, if its instances come back. */
function kindOf(prototype: object | null): string | undefined {
  if (prototype === null) return 'Object';
  if (prototype === Buffer.prototype) return 'Buffer';
  if (!kinds.has(prototype)) {
    const maker: unknown = Object.getOwnPropertyDescriptor(prototype, 'constructor')?.value;
    const isNative = typeof maker === 'function' && /\{\s*\[native code]\s*}$/.test(String(maker));
    const isKnown = isNative && maker.prototype === prototype && BUILT_IN.test(maker.name);
    kinds.set(prototype, isKnown ? maker.name : undefined);
  }
  return kinds.get(prototype);
}

/** Says what the value is, if it would not come back the same. Its members are not looked into. */
export function flawOf(value: unknown): string | undefined {
  if (typeof value === 'function' || typeof value === 'symbol') return `a ${typeof value}`;
  if (!isObject(value)) return undefined;
  if (types.isProxy(value)) return 'a proxy';
  const kind = kindOf(Object.getPrototypeOf(value) as object | null);
  if (kind === undefined) return `an instance of ${classOf(value)}`;
  if (kind === 'Object') return flawOfProperties(value);
  if (hasExtraProperty(value)) return `${/^[AI]/.test(kind) ? 'an' : 'a'} ${kind} with a property of its own`;
  if (types.isMap(value) || types.isSet(value)) {
    for (const key of value.keys())
      if (isObject(key))
        return 'an object as a key, which is compared by identity (use a string or a number)';
  }
  return undefined;
}

function classOf(value: object): string {
  const { name } = (value.constructor as { name?: unknown } | undefined) ?? {};
  return typeof name === 'string' && name !== '' && name !== 'Object' ? name : 'a class';
}

function flawOfProperties(value: object): string | undefined {
  for (const key of Reflect.ownKeys(value)) {
    if (typeof key === 'symbol') return 'an object with a symbol as a key';
    const descriptor = Object.getOwnPropertyDescriptor(value, key) as PropertyDescriptor;
    if (!('value' in descriptor)) return `an object with a getter or setter, ${JSON.stringify(key)}`;
    if (descriptor.enumerable !== true) return `an object with a hidden property, ${JSON.stringify(key)}`;
  }
  return undefined;
}

/** Up to this length, it is quicker to list an array's keys than to compare it with a bare copy. */
const SHORT = 16;

function hasExtraProperty(value: object): boolean {
  if (types.isTypedArray(value)) return !isDeepStrictEqual(value, value.subarray());
  if (!Array.isArray(value)) return Reflect.ownKeys(value).length > 0;
  if (value.length <= SHORT) return Reflect.ownKeys(value).at(-1) !== 'length';
  return !isDeepStrictEqual(value, value.slice());
}
