import { hasMethod, isObject, isThenable } from './guards';

/** An error that Strath made. Its `code` begins with `STRATH_` and never changes. */
export interface StrathError extends Error {
  code: string;
  /**
   * The value or text that caused the error. The table of codes says which errors have each of these fields.
   */
  value?: unknown;
  line?: number | undefined;
  offset?: number;
  dropped?: number;
}

export function strathError(
  code: string,
  message: string,
  details?: object,
  kind: ErrorConstructor = Error,
): StrathError {
  return Object.assign(new kind(message), details, { code: `STRATH_${code}` });
}

/** A short description of any value, for a message. */
export function show(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value.length > 40 ? `${value.slice(0, 40)}…` : value);
  if (typeof value === 'function') return 'a function';
  if (hasMethod(value, 'pipe')) return 'a stream';
  if (isObject(value)) return Array.isArray(value) ? 'an array' : 'an object';
  return String(value);
}

/** Handlers test `if (error)`, so a falsy throw needs wrapping to count as one. */
export function asError(thrown: unknown): unknown {
  // eslint-disable-next-line @typescript-eslint/prefer-nullish-coalescing -- every falsy value is meant
  return thrown || strathError('FALSY_ERROR', `Failed with ${show(thrown)}`, { cause: thrown });
}

/** Reports a failure that has no stream left to travel on. */
export function warn(error: unknown): void {
  console.warn('Strath: a clean-up failed:', error);
}

/** Runs a clean-up whose throw or rejection must neither spread nor vanish. */
export function attempt(cleanUp: () => unknown, onThrow: (error: unknown) => void = warn): void {
  try {
    const result = cleanUp();
    if (isThenable(result)) result.then(undefined, warn);
  } catch (error) {
    onThrow(error);
  }
}
