// Takes what was thrown on a thread or a worker apart, and puts it together again for the stream.
import { inspect, types } from 'node:util';
import { defineOwn } from '../support/guards';
import type { Copier } from './copier';

/** What was thrown, as data that a copier has passed. */
export type Thrown = ThrownError | { thrown: unknown };

interface ThrownError {
  name: string;
  message: string;
  stack?: string;
  fields?: Record<string, unknown>;
  cause?: Thrown;
  /** Those of an `AggregateError`. */
  errors?: Thrown[];
  isDomException?: true;
}

const BUILT_IN_ERRORS = [EvalError, RangeError, ReferenceError, SyntaxError, TypeError, URIError];
const LONGEST_CHAIN = 8;

/** Never throws. A field that the copier refuses is left out. */
export function describeThrown(thrown: unknown, copier: Copier, within: unknown[] = []): Thrown {
  try {
    if (thrown instanceof Error || types.isNativeError(thrown)) return describeError(thrown, copier, within);
    // JSON would drop the key of `undefined`.
    return { thrown: thrown === undefined ? 'undefined' : copier.copy(thrown) };
  } catch {
    return { thrown: inspect(thrown, { customInspect: false }) };
  }
}

function describeError(error: Error, copier: Copier, within: unknown[]): ThrownError {
  const { name, message, stack, cause, errors } = error as Partial<Record<keyof AggregateError, string>>;
  const described: ThrownError = { name: String(name), message: String(message), stack: String(stack) };
  // They need no copy, but count towards the size of the reply.
  copier.copy([described.message, described.stack]);
  if (error instanceof DOMException) described.isDomException = true;
  described.fields = Object.fromEntries(Object.keys(error).flatMap((key) => copyField(error, key, copier)));
  if (within.length === LONGEST_CHAIN) return described;
  const describeInner = (inner: unknown): Thrown => describeThrown(inner, copier, [...within, error]);
  if (cause !== undefined) described.cause = describeInner(cause);
  if (error instanceof AggregateError && Array.isArray(errors) && !within.includes(error))
    described.errors = errors.map(describeInner);
  return described;
}

function copyField(error: Error, key: string, copier: Copier): [string, unknown][] {
  try {
    return [[key, copier.copy(Reflect.get(error, key))]];
  } catch {
    return [];
  }
}

export function rebuildThrown(described: Thrown): unknown {
  if ('thrown' in described) return described.thrown;
  const { name, stack, fields = {}, cause } = described;
  const error = construct(described);
  if (error.name !== name) defineHidden(error, 'name', name);
  if (stack !== undefined) defineHidden(error, 'stack', stack);
  if (cause) defineHidden(error, 'cause', rebuildThrown(cause));
  for (const [key, value] of Object.entries(fields)) defineOwn(error, key, value);
  return error;
}

function construct({ name, message, errors, isDomException }: ThrownError): Error {
  if (isDomException) return new DOMException(message, name);
  if (errors) return new AggregateError(errors.map(rebuildThrown), message);
  return new (BUILT_IN_ERRORS.find((builtIn) => builtIn.name === name) ?? Error)(message);
}

/** Makes a property that is not enumerable, as an error's standard ones are not. */
function defineHidden(error: Error, key: string, value: unknown): void {
  Object.defineProperty(error, key, { value, writable: true, configurable: true });
}
