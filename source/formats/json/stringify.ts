import { show } from '../../support/errors';

/** Deeper values, and so cycles, are left to the careful way. */
const PLAIN_DEPTH = 32;

/**
 * As `JSON.stringify`, but throws where that would quietly write something else. An `Error` is written
 * with its name and message. A `BigInt` is written as digits if `allowsBigInt`.
 */
export function toJson(value: unknown, allowsBigInt = false): string {
  if (isPlain(value, PLAIN_DEPTH)) return JSON.stringify(value);
  const digits: string[] = [];
  // Nothing makes `JSON.stringify` write bare digits, so a string that cannot be guessed stands in.
  const standIn = `bigint-${Math.random()}-${Math.random()}`.replaceAll('.', '');
  const errors = new Map<Error, object>();
  const text = JSON.stringify(value, function (this: Record<string, unknown>, key, member: unknown) {
    if (typeof member === 'bigint' && allowsBigInt) return digits.push(String(member)) && standIn;
    if (isLost(member, this, key)) throw noJsonFor(member ?? this[key]);
    if (!(member instanceof Error)) return member;
    // The same object each time, so that a cycle through an error is still seen as one.
    if (!errors.has(member)) errors.set(member, fieldsOf(member));
    return errors.get(member);
  }) as string | undefined;
  if (text === undefined) throw noJsonFor(value);
  let next = 0;
  return digits.length === 0 ? text : text.replaceAll(`"${standIn}"`, () => digits[next++] as string);
}

/** An error's name, message and cause are not enumerable, and so would be left out. */
export function fieldsOf(error: Error): object {
  const { name, message, cause } = error;
  return { name, message, ...(cause !== undefined && { cause }), ...(error as object) };
}

/** True if the value is made of nothing but what JSON has. Most are, and need no replacer. */
function isPlain(value: unknown, depth: number): boolean {
  if (typeof value === 'string' || typeof value === 'boolean' || value === null) return true;
  if (typeof value === 'number') return Number.isFinite(value);
  if (typeof value !== 'object' || depth === 0) return false;
  if (value instanceof Date) return !Number.isNaN(value.getTime());
  if (Array.isArray(value)) {
    for (const item of value) if (!isPlain(item, depth - 1)) return false;
    return true;
  }
  if (Object.getPrototypeOf(value) !== Object.prototype) return false;
  for (const key in value) {
    const member = (value as Record<string, unknown>)[key];
    if (member !== undefined && !isPlain(member, depth - 1)) return false;
  }
  return true;
}

function isLost(value: unknown, holder: Record<string, unknown>, key: string): boolean {
  if (typeof value === 'number') return !Number.isFinite(value);
  if (typeof value === 'bigint') return true;
  if (value === null) return holder[key] instanceof Date;
  if (typeof value === 'object') return isOpaque(value);
  return typeof value !== 'string' && typeof value !== 'boolean' && Array.isArray(holder);
}

const tagOf = (value: object): string => Object.prototype.toString.call(value).slice(8, -1);

/** True of a `Map`, a promise, a `RegExp` and the like, whose content is not in their properties. */
export function isOpaque(value: object): boolean {
  if (value instanceof Map || value instanceof Set) return true;
  const isKnown = /^(?:Object|Array|Error|DOMException|String|Number|Boolean)$/.test(tagOf(value));
  return !isKnown && Object.keys(value).length === 0;
}

function noJsonFor(value: unknown): Error {
  if (typeof value === 'bigint') return new TypeError('a BigInt is written only with bigint: true');
  const kind = typeof value === 'object' && value !== null ? `a ${tagOf(value)}` : show(value);
  return new TypeError(`JSON cannot hold ${value instanceof Date ? 'an invalid Date' : kind}`);
}
