import { nameOf } from '../../core/names';
import { IdleWatch } from '../../stages/idle-watch';
import { Stream } from '../../stream/stream';
import { checkAmount } from '../../support/arguments';
import { strathError } from '../../support/errors';

/**
 * Ends the stream with a `TimeoutError` if the next item takes longer than `milliseconds`.
 *
 * Only the time spent waiting for the source counts, so a slow reader causes no time-out.
 *
 * @example
 * await _().timeout(10).toArray().catch((error: Error) => console.log(error.message));
 * // => timeout: no item came within 10 ms
 */
export function timeout<T>(this: Stream<T>, milliseconds: number): Stream<T> {
  checkAmount('timeout', 'milliseconds', milliseconds);
  if (milliseconds === Infinity) return this;
  return new Stream(
    new IdleWatch('timeout', this, milliseconds, (stage) => {
      const message = `${nameOf(stage)}: no item came within ${milliseconds} ms`;
      stage.output.finishWith(strathError('TIMEOUT', message, { name: 'TimeoutError' }));
    }),
  );
}
