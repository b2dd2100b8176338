import { check, checkAmount, checkCount, checkFunction } from '../support/arguments';
import { badItem } from '../support/given';
import { isThenable } from '../support/guards';
import { markHandled } from '../support/protection';
import { throwLater } from '../support/schedule';
import { warnOfIdleOption } from '../support/warnings';

export interface RetryOptions {
  /** How many times to try in all, the first included. 3 by default. */
  attempts?: number;
  /**
   * The milliseconds to wait before the first retry. 0 by default. A function returns each wait instead, and
   * `factor` does not apply to it.
   */
  delay?: number | ((error: Error, attempt: number) => number);
  /** Each wait is this many times the previous one. 2 by default. */
  factor?: number;
  /** The longest wait, in milliseconds. */
  maxDelay?: number;
  /** How much of each wait is random, from 0 (the default) to 1. At 0.5, a wait of 100 takes 50 to 100. */
  jitter?: number;
  /**
   * Returns whether to retry after this error, and may be async. `attempt` is 1 after the first failure. By
   * default every error is retried.
   */
  when?: (error: Error, attempt: number) => unknown;
}

export const RETRY_OPTIONS = ['attempts', 'delay', 'factor', 'maxDelay', 'jitter', 'when'];

/** What to do after a failed attempt: wait so many milliseconds and try again, or give up with an error. */
export type Verdict = { readonly wait: number } | { readonly error: unknown };

/** Calls back with the verdict on a failed attempt: at once, unless `when` is async. */
export type RetryPolicy = (error: unknown, attempt: number, onVerdict: (verdict: Verdict) => void) => void;

export function toRetryPolicy(operator: string, options: RetryOptions): RetryPolicy {
  const { attempts = 3, delay = 0, factor = 2, maxDelay = Infinity, jitter = 0, when = () => true } = options;
  checkCount(operator, 'attempts', attempts);
  if (typeof delay !== 'function') checkAmount(operator, 'delay', delay);
  checkAmount(operator, 'factor', factor);
  checkAmount(operator, 'maxDelay', maxDelay);
  check(
    typeof jitter === 'number' && jitter >= 0 && jitter <= 1,
    operator,
    'jitter',
    'a number from 0 to 1',
    jitter,
  );
  checkFunction(operator, 'when', when);
  for (const option of ['factor', 'maxDelay', 'jitter'] as const)
    if (options[option] !== undefined && options.delay === undefined)
      warnOfIdleOption(operator, option, 'without delay');
  if (options.factor !== undefined && typeof delay === 'function')
    warnOfIdleOption(operator, 'factor', 'where delay is a function');

  const waitAfter = (error: unknown, attempt: number): number => {
    if (typeof delay === 'number') return delay === 0 ? 0 : delay * factor ** (attempt - 1);
    const wait: unknown = delay(error as Error, attempt);
    if (typeof wait === 'number' && !Number.isNaN(wait)) return Math.max(wait, 0);
    markHandled(wait);
    throw Object.assign(badItem(operator, 'delay to give a number', wait, error), { cause: error });
  };
  const verdictOn = (error: unknown, attempt: number, isWorthIt: unknown): Verdict => {
    if (!isWorthIt) return { error };
    try {
      return { wait: Math.min(waitAfter(error, attempt), maxDelay) * (1 - jitter * Math.random()) };
    } catch (fromDelay) {
      return { error: fromDelay };
    }
  };
  return (error, attempt, onVerdict) => {
    let answer;
    try {
      answer = attempt < attempts && when(error as Error, attempt);
    } catch (fromWhen) {
      onVerdict({ error: fromWhen });
      return;
    }
    if (!isThenable(answer)) {
      onVerdict(verdictOn(error, attempt, answer));
      return;
    }
    Promise.resolve(answer)
      .then(verdictOn.bind(undefined, error, attempt), (fromWhen: unknown) => ({ error: fromWhen }))
      .then(onVerdict)
      .catch(throwLater);
  };
}
