/** Any function, whatever it takes and gives. */
export type AnyFunction = (...parameters: never[]) => unknown;

/** An iterator of either kind. A bare `next` does not tell which, so each result is asked. */
export interface AnyIterator<T> {
  next(): IteratorResult<T, unknown> | PromiseLike<IteratorResult<T, unknown>>;
  return?(): unknown;
}

/* eslint-disable @typescript-eslint/no-unsafe-function-type -- programs for Highland's types pass these */
/** A function with unknown parameters and result. */
export type Untyped = Function;

/** Accepts only the bare type `Function`, so that a function with a signature is still checked. */
export type OnlyUntyped<Given> = Given & (Function extends Given ? Function : never);
/* eslint-enable @typescript-eslint/no-unsafe-function-type */

/** Accepts only a name of the type `string`, so that a literal name is still checked. */
export type OnlyUnnamed<Key> = Key & (string extends Key ? string : never);

/**
 * Returns whether the value is an object, which an array is and `null` is not.
 *
 * @example
 * console.log(_.isObject([]), _.isObject(null));
 * // => true false
 */
export function isObject(value: unknown): value is Record<PropertyKey, unknown> {
  return typeof value === 'object' && value !== null;
}

export function hasMethod<Key extends PropertyKey>(
  value: unknown,
  key: Key,
): value is Record<Key, (...parameters: unknown[]) => unknown> {
  return isObject(value) && typeof value[key] === 'function';
}

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return isObject(value) && typeof value.then === 'function';
}

/** Sets an own property, also where the key is `__proto__`. */
export function setOwn(target: object, key: PropertyKey, value: unknown): void {
  if (key === '__proto__') defineOwn(target, key, value);
  else (target as Record<PropertyKey, unknown>)[key] = value;
}

/** Makes a plain own property, whatever setters the target inherits. */
export function defineOwn(target: object, key: PropertyKey, value: unknown): void {
  Object.defineProperty(target, key, { value, writable: true, enumerable: true, configurable: true });
}

export function ignore(): void {
  // For a callback whose call means nothing.
}

/** Also true of an error from another realm, as Node's own are under Jest. */
export function isError(value: unknown): value is Error {
  if (typeof value !== 'object' || value === null) return false;
  return (
    value instanceof Error ||
    (!(value instanceof Object) && Object.prototype.toString.call(value) === '[object Error]')
  );
}

/** Gives a wrapper the name of the program's function, by which messages call its stage, and its `length`. */
export function namedAs<Wrapper extends object>({ length, name }: AnyFunction, wrapper: Wrapper): Wrapper {
  return Object.defineProperties(wrapper, { length: { value: length }, name: { value: name } });
}

export function isAsyncFunction(value: unknown): boolean {
  return (value as { [Symbol.toStringTag]?: unknown } | undefined)?.[Symbol.toStringTag] === 'AsyncFunction';
}
