/** What JSON would change in a value. */
interface Flaw {
  path: string;
  readonly kind: string;
}

/** Far beyond real data, and well within the stack of `JSON.stringify`. A cycle gets here too. */
const DEEPEST = 500;

/** Says what JSON would lose or change in a value, such as `item.born is a Date`, if anything. */
export function jsonFlawOf(value: unknown, name: string): string | undefined {
  try {
    const flaw = findFlaw(value, 0);
    return flaw && `${name}${flaw.path} is ${flaw.kind}`;
  } catch (error) {
    return `${name} throws when it is read (${String(error)})`;
  }
}

const TOO_DEEP: Flaw = { path: '', kind: `circular, or nested more than ${DEEPEST} deep` };

function findFlaw(value: unknown, depth: number): Flaw | undefined {
  if (typeof value === 'string' || typeof value === 'boolean' || value === null) return undefined;
  if (typeof value === 'number') {
    if (Object.is(value, -0)) return flaw('-0');
    return Number.isFinite(value) ? undefined : flaw(String(value));
  }
  if (typeof value !== 'object') return flaw(value === undefined ? 'undefined' : `a ${typeof value}`);
  if (depth === DEEPEST) return TOO_DEEP;
  if (!isPlain(value)) return flaw(`an instance of ${value.constructor.name || 'a class'}`);
  if (typeof (value as { toJSON?: unknown }).toJSON === 'function') return flaw('an object with toJSON');
  if (hasSymbolKey(value)) return flaw('an object with a symbol for a key');
  return Array.isArray(value)
    ? findInArray(value, depth + 1)
    : findInObject(value as Record<string, unknown>, depth + 1);
}

function findInArray(array: unknown[], depth: number): Flaw | undefined {
  for (let index = 0; index < array.length; index++) {
    const found = findFlaw(array[index], depth);
    if (found !== undefined) return within(`[${index}]`, found);
  }
  return Object.values(array).length > array.length ? flaw('an array with named properties') : undefined;
}

function findInObject(object: Record<string, unknown>, depth: number): Flaw | undefined {
  for (const key in object) {
    const found = findFlaw(object[key], depth);
    if (found !== undefined) return within(`.${key}`, found);
  }
  return undefined;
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

function flaw(kind: string): Flaw {
  return { path: '', kind };
}

function within(step: string, found: Flaw): Flaw {
  if (found !== TOO_DEEP) found.path = step + found.path;
  return found;
}
