import { streamNameOf } from '../core/names';
import type { Stream } from '../stream/stream';
import { check } from '../support/arguments';
import { strathError } from '../support/errors';
import type { Stats } from './figures';
import { Monitor, monitorOf } from './monitor';

/**
 * Measures every stage that is connected to the stream, also those that are added later.
 *
 * It returns the same stream, and changes nothing that it does. `stats`, `explain` and `strath/opentelemetry` give
 * the figures, under `name`. If the stream is monitored already, only the name changes.
 * [Debugging](../guide/debugging.md#a-stream-is-slow) shows how to read them.
 *
 * @example
 * const evens = _([1, 2, 3, 4]).monitor('numbers').filter((n) => n % 2 === 0);
 * await evens.done();
 * console.log(evens.stats().stages.map(({ name, values }) => `${name} ${values}`));
 * // => [ 'array 4', 'filter 2', 'done 2' ]
 */
export function monitor<T>(this: Stream<T>, name: string): Stream<T> {
  check(typeof name === 'string', 'monitor', 'name', 'a string', name);
  (monitorOf(this._channel) ?? new Monitor(name, this._channel)).name = name;
  return this;
}

/**
 * Gives the figures of a monitored stream as plain data, during the run or after it.
 *
 * `bottleneck` is the `id` of the stage that the stream has waited for most. Counts are exact. Times are
 * sampled where values are quick.
 *
 * @example
 * const pause = () => new Promise((resolve) => setTimeout(resolve, 50));
 * const job = _([1, 2]).map(String).tapAsync(pause).named('save').monitor('import');
 * await job.done();
 * const { stages, bottleneck } = job.stats();
 * console.log(stages.find(({ id }) => id === bottleneck)?.label);
 * // => save
 */
export function stats<T>(this: Stream<T>): Stats {
  const found = monitorOf(this._channel);
  if (found !== undefined) return found.stats();
  throw strathError(
    'NOT_MONITORED',
    `stats: ${streamNameOf(this._channel)} is not monitored. Call monitor(name) before it is read.`,
  );
}
