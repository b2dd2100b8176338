import { Budget, type Limiter } from '../../stages/budget';
import { check, checkCount, checkOptions, warnOfUnknownOptions } from '../../support/arguments';
import { isObject } from '../../support/guards';

export interface LimiterOptions {
  /** How many attempts may be under way at once. No limit by default. */
  concurrency?: number;
  /** At most `count` attempts start in any `per` milliseconds. */
  rate?: { count: number; per: number };
}

/**
 * Makes a budget of concurrency and rate for the `limiter` option of `mapAsync` and its kin. Any number of
 * stages and streams can share it, first come first served.
 *
 * Retries count as attempts, but the wait between two holds no slot. A stage with no `concurrency` of its
 * own follows the limiter's. An attempt frees its slot when it times out or is cancelled, even if its work
 * goes on. A task that awaits another task of the same limiter can deadlock, as it holds a slot meanwhile.
 * The limiter remembers at most `rate.count` times.
 *
 * @example
 * const api = _.limiter({ concurrency: 2, rate: { count: 100, per: 1000 } });
 * const call = async (path: string) => `got ${path}`;
 * const users = _(['/ada']).mapAsync(call, { limiter: api });
 * const orders = _(['/1', '/2']).mapAsync(call, { limiter: api });
 * console.log(await Promise.all([users.toArray(), orders.toArray()]));
 * // => [ [ 'got /ada' ], [ 'got /1', 'got /2' ] ]
 */
export function limiter(options: LimiterOptions = {}): Limiter {
  checkOptions('limiter', options, ['concurrency', 'rate']);
  const { concurrency = Infinity, rate } = options;
  checkCount('limiter', 'concurrency', concurrency);
  if (rate === undefined) return new Budget(concurrency, undefined);
  check(isObject(rate), 'limiter', 'rate', 'an object with count and per', rate);
  warnOfUnknownOptions("limiter's rate", rate, ['count', 'per']);
  const { count, per } = rate;
  checkCount('limiter', 'rate.count', count);
  check(Number.isFinite(per) && per > 0, 'limiter', 'rate.per', 'a positive number', per);
  return new Budget(concurrency, count === Infinity ? undefined : { count, per });
}
