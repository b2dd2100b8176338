import { inspect, types } from 'node:util';
import { Fault } from '../core/fault';
import { defineOwn, isThenable } from '../support/guards';
import { jsonFlawOf } from './json';

/** What was thrown, as plain JSON. */
export type Failure =
  | { name: string; message: string; stack?: string; fields?: Record<string, unknown>; cause?: Failure }
  | { thrown: unknown };

/** What a thread or a worker answers to a batch. */
export interface Reply {
  /** A result for each item; `null` where it failed. */
  results: unknown[];
  /** What was thrown, by the item's position. */
  failures: [index: number, failure: Failure][];
  /** How long the work took. */
  milliseconds: number;
}

/** The milliseconds of work after which the event loop gets a turn, in which a worker renews its locks. */
const LONGEST_STRETCH = 50;
const LONGEST_CAUSE_CHAIN = 8;
const BUILT_IN_ERRORS = [EvalError, RangeError, ReferenceError, SyntaxError, TypeError, URIError];

/** Maps the items one at a time. One that throws or rejects fails alone. */
export async function mapBatch(items: unknown[], transform: (item: unknown) => unknown): Promise<Reply> {
  const started = performance.now();
  const reply: Reply = { results: [], failures: [], milliseconds: 0 };
  let rested = Date.now();
  for (let index = 0; index < items.length; index++) {
    try {
      const result = transform(items[index]);
      reply.results[index] = isThenable(result) ? await result : result;
    } catch (error) {
      failAt(reply, index, error);
    }
    if (Date.now() - rested > LONGEST_STRETCH) {
      await new Promise((resolve) => setImmediate(resolve));
      rested = Date.now();
    }
  }
  reply.milliseconds = performance.now() - started;
  return reply;
}

export function failAt(reply: Reply, index: number, error: unknown): void {
  reply.results[index] = null;
  reply.failures.push([index, toFailure(error, LONGEST_CAUSE_CHAIN)]);
}

/** The reply's results, with a `Fault` in the place of each failure. */
export function resultsOf({ results, failures }: Reply): unknown[] {
  for (const [index, failure] of failures) results[index] = new Fault(fromFailure(failure));
  return results;
}

function isJson(value: unknown): boolean {
  return jsonFlawOf(value, '') === undefined;
}

function toFailure(thrown: unknown, causesLeft: number): Failure {
  if (!(thrown instanceof Error) && !types.isNativeError(thrown))
    return { thrown: isJson(thrown) ? thrown : inspect(thrown) };
  const { name, message, stack, cause } = thrown as Partial<Record<keyof Error, string>>;
  return {
    name: String(name),
    message: String(message),
    stack: String(stack),
    fields: Object.fromEntries(Object.entries(thrown).filter(([, value]) => isJson(value))),
    cause: cause === undefined || causesLeft === 0 ? undefined : toFailure(cause, causesLeft - 1),
  };
}

function fromFailure(failure: Failure): unknown {
  if ('thrown' in failure) return failure.thrown;
  const { name, message, stack, fields = {}, cause } = failure;
  const kind = BUILT_IN_ERRORS.find((builtIn) => builtIn.name === name) ?? Error;
  const error = new kind(message, cause && { cause: fromFailure(cause) });
  if (error.name !== name)
    Object.defineProperty(error, 'name', { value: name, writable: true, configurable: true });
  if (stack !== undefined) error.stack = stack;
  for (const [key, value] of Object.entries(fields)) defineOwn(error, key, value);
  return error;
}
