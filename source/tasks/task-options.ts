import { check, checkAmount, checkBoolean, checkCount, warnOfUnknownOptions } from '../support/arguments';
import { toSelector, toWeigher } from '../support/given';
import { hasMethod } from '../support/guards';
import { warnOfIdleOption } from '../support/warnings';
import type { Limiter, LimiterQueue } from './limiter-queue';
import { RETRY_OPTIONS, type RetryOptions, type RetryPolicy, toRetryPolicy } from './retry-policy';
import { checkFits, checkPriority, warnIfWeightless } from './turnstile';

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
  /**
   * Values with the same key run one at a time, in order, but for `keyConcurrency` and `grace`. A function or a
   * property name.
   */
  key?: ((value: T) => unknown) | keyof T;
  /** How many calls of one key may run at once. They start in order. 1 by default. */
  keyConcurrency?: number;
  /**
   * How many milliseconds a key waits for a call that has timed out and not settled. By default as long as
   * `timeout`. If the key then goes on without it, there is a warning.
   */
  grace?: number;
  /**
   * How many values may be held in all, so that calls go on behind a slow one, and other keys overtake a busy
   * one. The default is `concurrency`, or 16 times that with `key` and `ordered: false`. If `concurrency` has no
   * limit, 1,024 values may wait for their key.
   */
  readAhead?: number;
  /** What an attempt counts for in its limiter's rate. 1 by default. More than a rate's `count` fails the value. */
  weight?: number | ((value: T) => number);
  /** Of the calls that wait for a limiter, the highest starts first. 0 by default. */
  priority?: number;
}

export const TASK_OPTIONS = ['timeout', 'retry', 'limiter'];
/** The options of an operator whose order is not the program's to choose. */
export const UNORDERED_OPTIONS = [
  ...TASK_OPTIONS,
  'concurrency',
  'key',
  'keyConcurrency',
  'grace',
  'readAhead',
  'weight',
  'priority',
];
export const ASYNC_OPTIONS = [...UNORDERED_OPTIONS, 'ordered'];

/** Which of a stage's tasks may run side by side. */
export interface Schedule<T> {
  /** Unset if the stage follows its limiter's. */
  readonly concurrency: number | undefined;
  readonly isOrdered: boolean;
  readonly keyOf: ((value: T) => unknown) | undefined;
  readonly keyConcurrency: number;
  readonly readAhead: number | undefined;
  /** Gives a value's weight, if it is not 1. Throws if the limiter could never let it start. */
  readonly weigh: ((value: T) => number) | undefined;
}

export function toSchedule<T>(operator: string, options: AsyncOptions<T>): Schedule<T> {
  const {
    limiter,
    concurrency = limiter ? undefined : 1,
    ordered = true,
    key,
    keyConcurrency = 1,
    readAhead,
  } = options;
  if (concurrency !== undefined) checkCount(operator, 'concurrency', concurrency);
  if (readAhead !== undefined) checkCount(operator, 'readAhead', readAhead);
  checkCount(operator, 'keyConcurrency', keyConcurrency);
  checkBoolean(operator, 'ordered', ordered);
  const keyOf = key === undefined ? undefined : toSelector(operator, 'key', key);
  return {
    concurrency,
    isOrdered: ordered,
    keyOf,
    keyConcurrency,
    readAhead,
    weigh: weigherOf(operator, options),
  };
}

function weigherOf<T>(operator: string, options: AsyncOptions<T>): Schedule<T>['weigh'] {
  const { weight } = options;
  const limiter = options.limiter as LimiterQueue | undefined;
  if (weight === undefined) return undefined;
  const isValid = typeof weight === 'function' || (typeof weight === 'number' && weight >= 0);
  check(isValid, operator, 'weight', 'a number from 0, or a function', weight);
  if (limiter === undefined) return undefined;
  const weigh = typeof weight === 'number' ? () => weight : toWeigher(operator, weight);
  return (value) => {
    const result = weigh(value);
    checkFits(operator, limiter, result, value);
    return result;
  };
}

/** How each task of a stage is run. */
export interface TaskRules {
  readonly timeout: number;
  /** How long a call that has timed out is waited for. */
  readonly grace: number;
  readonly retry: RetryPolicy | undefined;
  readonly limiter: LimiterQueue | undefined;
  readonly priority: number;
}

export function toTaskRules<T>(operator: string, options: AsyncOptions<T>): TaskRules {
  const { timeout = Infinity, grace = timeout, key, retry, limiter, priority = 0 } = options;
  checkAmount(operator, 'timeout', timeout);
  checkAmount(operator, 'grace', grace);
  checkPriority(operator, priority);
  const isLimiter = limiter === undefined || hasMethod(limiter, 'withdraw');
  check(isLimiter, operator, 'limiter', 'made by _.limiter', limiter);
  if (retry !== undefined) {
    check(Object(retry) === retry, operator, 'retry', 'an object', retry);
    warnOfUnknownOptions(`${operator}'s retry`, retry, RETRY_OPTIONS);
  }
  return {
    timeout,
    grace: key === undefined ? 0 : grace,
    retry: retry && toRetryPolicy(operator, retry),
    limiter: limiter as LimiterQueue | undefined,
    priority,
  };
}

/** Warns of the options that need another, which has not been given. */
export function warnOfIdleOptions<T>(operator: string, options: AsyncOptions<T>): void {
  const { concurrency, key, limiter, readAhead, timeout } = options;
  const need = (option: keyof AsyncOptions<T>, isMet: boolean, condition: string): void => {
    if (options[option] !== undefined && !isMet) warnOfIdleOption(operator, option, condition);
  };
  const isConcurrent = concurrency !== undefined || limiter !== undefined;
  need('ordered', isConcurrent || options.ordered === true, 'without concurrency');
  need('key', isConcurrent || timeout !== undefined, 'without concurrency');
  need('keyConcurrency', key !== undefined, 'without key');
  need('grace', key !== undefined && timeout !== undefined, 'without both key and timeout');
  need('priority', limiter !== undefined, 'without a limiter');
  need(
    'readAhead',
    key !== undefined || (readAhead ?? 0) >= (concurrency ?? 1),
    'below concurrency, without key',
  );
  if (options.weight !== undefined) warnIfWeightless(operator, limiter as LimiterQueue | undefined);
}
