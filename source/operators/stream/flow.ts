import { outputOf } from '../../core/relay';
import { destroy as destroyChannel } from '../../core/release';
import { hubOf } from '../../stream/hub';
import { ManualReader } from '../../stream/manual-reader';
import type { Stream } from '../../stream/stream';

/**
 * Stops the flow of items until `resume()` is called.
 *
 * The stream also resumes when its reader has been busy and then asks for more.
 *
 * @twin none
 * @example
 * const stream = _([1, 2, 3]);
 * stream.each((n) => { console.log(n); stream.pause(); });
 * // => 1
 */
export function pause<T>(this: Stream<T>): Stream<T> {
  hubOf(this).drive('pause');
  return this;
}

/**
 * Starts or restarts the flow of items.
 *
 * If the stream has no reader, its items go only to listeners and observers. If it has no listener either,
 * its errors are dropped.
 *
 * @twin none
 * @example
 * _([1, 2]).tap(console.log).resume();
 * // => 1
 * // => 2
 */
export function resume<T>(this: Stream<T>): Stream<T> {
  ManualReader.flow(hubOf(this));
  return this;
}

/**
 * Cancels the stream, which drops its unread items and closes its source at once.
 *
 * Readers and observers get `error`, if you pass one, and then the end.
 *
 * @twin none
 * @example
 * const input = _<number>();
 * input.toArray(console.log);
 * input.write(1);
 * input.destroy();
 * // => [ 1 ]
 */
export function destroy<T>(this: Stream<T>, error?: unknown): Stream<T> {
  const hub = hubOf(this);
  const own = outputOf(this._channel);
  // After a redirect, two streams have the same channel, and the other may have destroyed it.
  const channel = own.destroyed ? (hub.input ?? own) : own;
  const isFailure = Boolean(error);
  if (!isFailure && !channel.paused && !channel.finished) channel.producer.flush?.();
  if (hub.lifecycle.isClosed || channel.destroyed) return this;
  if (isFailure) hub.lifecycle.errored = error;
  destroyChannel(channel, isFailure ? () => hub.lifecycle.errored : undefined);
  hub.input?.resume();
  return this;
}
