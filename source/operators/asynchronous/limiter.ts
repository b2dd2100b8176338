import { check, checkCount, checkOptions, warnOfUnknownOptions } from '../../support/arguments';
import { isObject } from '../../support/guards';
import { type Limiter, LimiterQueue } from '../../tasks/limiter-queue';
import type { Rate } from '../../tasks/rate-window';

export interface LimiterOptions {
  /** How many calls may run at once. No limit by default. */
  concurrency?: number;
  /** At most `count` calls start in any period of `per` milliseconds. With a list, each of them holds. */
  rate?: { count: number; per: number } | readonly { count: number; per: number }[];
}

/**
 * Makes a limit on concurrency and rate that several operators or streams can share.
 *
 * - Pass it as the `limiter` option of `mapAsync` and its kin, `forEach` or `_.unfold`, or make a single call
 *   with its `run`. Calls start by their `priority`, and equals in the order in which they asked.
 * - An operator with no `concurrency` of its own uses the limiter's.
 * - Each retry counts as a call. The wait before a retry does not count against `concurrency`.
 * - A call stops counting when it times out or is cancelled, even if its work goes on.
 * - A call that awaits another call under the same limiter can deadlock, as it still counts while it waits.
 * - On Cloudflare Workers, make it inside the request. That runtime cancels a request that waits only for
 *   another, and a limiter that they share is then jammed.
 * - It remembers the calls that started within each rate's period: at most `count`, unless some weigh under 1.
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
  const rates = rate === undefined ? [] : Array.isArray(rate) ? (rate as Rate[]) : [rate as Rate];
  return new LimiterQueue(
    concurrency,
    rates.map(checked).filter(({ count }) => count !== Infinity),
  );
}

function checked(rate: Rate): Rate {
  check(isObject(rate), 'limiter', 'rate', 'an object with count and per, or a list of them', rate);
  warnOfUnknownOptions("limiter's rate", rate, ['count', 'per']);
  const { count, per } = rate;
  checkCount('limiter', 'rate.count', count);
  check(Number.isFinite(per) && per > 0, 'limiter', 'rate.per', 'a positive number', per);
  return { count, per };
}
