import { check, checkAmount, warnOfUnknownOptions } from '../support/arguments';
import { hasMethod } from '../support/guards';
import type { Budget, Limiter } from './budget';
import { RETRY_OPTIONS, type RetryOptions, type RetryPolicy, toRetryPolicy } from './retry-policy';

export interface TaskOptions {
  /** The milliseconds after which an attempt fails and its signal fires. */
  timeout?: number;
  /** Tries a failed item again. */
  retry?: RetryOptions;
  /** A budget from `_.limiter`, which each attempt waits for, retries too. */
  limiter?: Limiter;
}

export interface AsyncOptions<T = never> extends TaskOptions {
  /** How many items may be under way or waiting for their turn. The limiter's by default, or else 1. */
  concurrency?: number;
  /** Whether results keep the order of their values. True by default. */
  ordered?: boolean;
  /** Values with the same key run one at a time, in order. A function, or a property's name. */
  key?: ((value: T) => unknown) | keyof T;
  /**
   * With `key`: how many items may be held in all, so that other keys can get past a busy one. By default
   * 16 times `concurrency` with `ordered: false`, and otherwise `concurrency`. Where `concurrency` has no
   * limit, the default lets 1,024 values wait for their key.
   */
  readAhead?: number;
}

export const TASK_OPTIONS = ['timeout', 'retry', 'limiter'];
export const ASYNC_OPTIONS = ['concurrency', 'ordered', 'key', 'readAhead', 'timeout', 'retry', 'limiter'];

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
