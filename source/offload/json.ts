import { strathError } from '../support/errors';
import type { Copier } from './copier';

/** Far beyond real data, and well within the stack of `JSON.stringify`. A cycle gets here too. */
const DEEPEST = 500;
const TOO_DEEP = `circular, or nested more than ${DEEPEST} deep`;

/** What JSON would change in a value, and where. */
class Flaw extends Error {
  path = '';
}

/** Copies what JSON carries unchanged. It counts the bytes of the JSON, without escapes. */
export class JsonCopier implements Copier {
  bytes = 0;

  constructor(
    private readonly operator: string,
    private readonly role: 'item' | 'result',
  ) {}

  copy(value: unknown): unknown {
    // A function may return nothing, which a reply lists beside its results.
    if (value === undefined && this.role === 'result') return undefined;
    const { bytes } = this;
    try {
      return this.copyValue(value, 0);
    } catch (error) {
      this.bytes = bytes;
      const flaw =
        error instanceof Flaw
          ? `${error.path} is ${error.message}`
          : ` throws when it is read (${String(error)})`;
      const message = `${this.operator}: ${this.role}${flaw}, which JSON cannot carry`;
      throw strathError('NOT_JSON', message, { value }, TypeError);
    }
  }

  /** Each size includes the comma that follows. */
  private copyValue(value: unknown, depth: number): unknown {
    if (typeof value === 'number') this.bytes += lengthOfNumber(value) + 1;
    else if (typeof value === 'string') this.bytes += Buffer.byteLength(value) + 3;
    else if (typeof value === 'boolean' || value === null) this.bytes += 6;
    else if (typeof value !== 'object')
      throw new Flaw(value === undefined ? 'undefined' : `a ${typeof value}`);
    else {
      checkObject(value, depth);
      this.bytes += 3;
      return Array.isArray(value) ? this.copyArray(value, depth + 1) : this.copyObject(value, depth + 1);
    }
    return value;
  }

  private copyArray(array: unknown[], depth: number): unknown[] {
    const copy: unknown[] = [];
    try {
      while (copy.length < array.length) copy.push(this.copyValue(array[copy.length], depth));
    } catch (error) {
      throw within(`[${copy.length}]`, error);
    }
    if (Object.values(array).length > array.length) throw new Flaw('an array with named properties');
    return copy;
  }

  private copyObject(object: object, depth: number): object {
    const copy: Record<string, unknown> = { ...object };
    for (const key in copy) {
      this.bytes += key.length + 3;
      try {
        const property = this.copyValue(copy[key], depth);
        if (typeof property === 'object') copy[key] = property;
      } catch (error) {
        throw within(`.${key}`, error);
      }
    }
    return copy;
  }
}

/** Exact for a whole number of 32 bits. Any other counts as the longest, since printing it is slow. */
function lengthOfNumber(value: number): number {
  if (Object.is(value, -0)) throw new Flaw('-0');
  if (!Number.isFinite(value)) throw new Flaw(String(value));
  if ((value | 0) !== value) return 24;
  let length = value < 0 ? 2 : 1;
  for (let bound = 10; Math.abs(value) >= bound; bound *= 10) length++;
  return length;
}

function checkObject(value: object, depth: number): void {
  if (depth === DEEPEST) throw new Flaw(TOO_DEEP);
  if (!isPlain(value)) throw new Flaw(`an instance of ${value.constructor.name || 'a class'}`);
  if (typeof (value as { toJSON?: unknown }).toJSON === 'function') throw new Flaw('an object with toJSON');
  if (hasSymbolKey(value)) throw new Flaw('an object with a symbol for a key');
}

/** Counts prototypes where they are not this realm's, as a test runner's sandbox has its own. */
function isPlain(value: object): boolean {
  const prototype = Object.getPrototypeOf(value) as object | null;
  if (prototype === Object.prototype || prototype === null) return true;
  if (Array.isArray(value)) return Array.isArray(prototype);
  return Object.getPrototypeOf(prototype) === null && Object.keys(prototype).length === 0;
}

function hasSymbolKey(value: object): boolean {
  const symbols = Object.getOwnPropertySymbols(value);
  return symbols.length > 0 && symbols.some((key) => Object.prototype.propertyIsEnumerable.call(value, key));
}

function within(step: string, error: unknown): unknown {
  if (error instanceof Flaw && error.message !== TOO_DEEP) error.path = step + error.path;
  return error;
}
