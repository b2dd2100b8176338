import { isNil } from '../../core/nil';
import { IdleWatch } from '../../stages/idle-watch';
import { Stream } from '../../stream/stream';
import { check, checkAmount } from '../../support/arguments';

/**
 * Emits `value` whenever the reader has waited `milliseconds` for an item, as to keep a connection open.
 *
 * - Only the time spent waiting for the source counts, so beats do not pile up while the reader is busy. It
 *   holds nothing.
 * - It ends with its source.
 *
 * @example
 * const replies = _<string>();
 * console.log(await replies.heartbeat(10, 'ping').take(2).toArray());
 * // => [ 'ping', 'ping' ]
 */
export function heartbeat<T, U = T>(this: Stream<T>, milliseconds: number, value: U): Stream<T | U> {
  checkAmount('heartbeat', 'milliseconds', milliseconds);
  check(!isNil(value), 'heartbeat', 'value', 'anything but nil', value);
  if (milliseconds === Infinity) return this;
  return new Stream(
    new IdleWatch<T | U>('heartbeat', this, milliseconds, ({ output }) => {
      output.send(value);
      output.run();
    }),
  );
}
