import { check, checkAmount, checkBoolean, checkCount, warnOfUnknownOptions } from '../support/arguments';
import { toSelector } from '../support/given';
import { hasMethod } from '../support/guards';
import type { Budget, Limiter } from './budget';
import { RETRY_OPTIONS, type RetryOptions, type RetryPolicy, toRetryPolicy } from './retry-policy';

export interface TaskOptions {
  /** An attempt fails, and its signal fires, after this many milliseconds. No limit by default. */
  timeout?: number;
  /** How to retry a failed call. By default there are no retries. */
  retry?: RetryOptions;
  /** A shared limit from `_.limiter`. Every attempt waits for it, including retries. */
  limiter?: Limiter;
}

export interface AsyncOptions<T = never> extends TaskOptions {
  /**
   * How many calls may run at once. A result that waits for an earlier one, or for the reader, counts too. By
   * default the limiter's `concurrency`, or 1 without a limiter.
   */
  concurrency?: number;
  /** Whether results keep the order of their values. True by default. */
  ordered?: boolean;
  /** Values with the same key run one at a time, in order. A function or a property name. */
  key?: ((value: T) => unknown) | keyof T;
  /**
   * With `key`, how many values may be held in all, so that other keys can overtake a busy one. The default
   * is `concurrency`, or 16 times that with `ordered: false`. If `concurrency` has no limit, 1,024 values may
   * wait for their key.
   */
  readAhead?: number;
}

export const TASK_OPTIONS = ['timeout', 'retry', 'limiter'];
export const ASYNC_OPTIONS = ['concurrency', 'ordered', 'key', 'readAhead', 'timeout', 'retry', 'limiter'];

/** Which of a stage's tasks may run side by side. */
export interface Schedule<T> {
  /** Unset if the stage follows its limiter's. */
  readonly concurrency: number | undefined;
  readonly isOrdered: boolean;
  readonly keyOf: ((value: T) => unknown) | undefined;
  readonly readAhead: number | undefined;
}

export function toSchedule<T>(operator: string, options: AsyncOptions<T>): Schedule<T> {
  const { limiter, concurrency = limiter ? undefined : 1, ordered = true, key, readAhead } = options;
  if (concurrency !== undefined) checkCount(operator, 'concurrency', concurrency);
  if (readAhead !== undefined) checkCount(operator, 'readAhead', readAhead);
  checkBoolean(operator, 'ordered', ordered);
  const keyOf = key === undefined ? undefined : toSelector(operator, 'key', key);
  return { concurrency, isOrdered: ordered, keyOf, readAhead };
}

/** How each task of a stage is run. */
export interface TaskRules {
  readonly timeout: number;
  readonly retry: RetryPolicy | undefined;
  readonly budget: Budget | undefined;
}

export function toTaskRules(
  operator: string,
  { timeout = Infinity, retry, limiter }: TaskOptions,
): TaskRules {
  checkAmount(operator, 'timeout', timeout);
  const isLimiter = limiter === undefined || hasMethod(limiter, 'withdraw');
  check(isLimiter, operator, 'limiter', 'made by _.limiter', limiter);
  if (retry !== undefined) {
    check(Object(retry) === retry, operator, 'retry', 'an object', retry);
    warnOfUnknownOptions(`${operator}'s retry`, retry, RETRY_OPTIONS);
  }
  return { timeout, retry: retry && toRetryPolicy(operator, retry), budget: limiter as Budget | undefined };
}
