import { check, checkAmount, checkCount, checkFunction } from '../support/arguments';
import { answerOf } from '../support/given';

export interface RetryOptions {
  /** How many times to try in all, the first included. 3 by default. */
  attempts?: number;
  /** The milliseconds to wait before the second attempt. 0 by default. */
  delay?: number;
  /** What each wait is multiplied by for the next. 2 by default. */
  factor?: number;
  /** The longest wait, in milliseconds. */
  maxDelay?: number;
  /** Whether an error is worth another attempt. `attempt` counts those made, from 1. */
  when?: (error: Error, attempt: number) => unknown;
}

/** Gives the milliseconds to wait after a failed attempt, or `undefined` to give up. May throw. */
export type RetryPolicy = (error: unknown, attempt: number) => number | undefined;

export function toRetryPolicy(operator: string, options: RetryOptions): RetryPolicy {
  check(Object(options) === options, operator, 'retry', 'an object', options);
  const { attempts = 3, delay = 0, factor = 2, maxDelay = Infinity, when = () => true } = options;
  checkCount(operator, 'attempts', attempts);
  for (const [name, amount] of Object.entries({ delay, factor, maxDelay }))
    checkAmount(operator, name, amount);
  checkFunction(operator, 'when', when);
  return (error, attempt) => {
    if (attempt >= attempts || !answerOf(operator, when(error as Error, attempt), error)) return undefined;
    return delay === 0 ? 0 : Math.min(delay * factor ** (attempt - 1), maxDelay);
  };
}
