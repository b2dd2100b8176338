import { hubOf } from '../../stream/hub';
import type { Stream } from '../../stream/stream';
import { checkFunction, checkSignal } from '../../support/arguments';
import { onAbort } from '../../support/signal';
import { abort, abortRestOn } from './abort';

/**
 * Runs `cleanUp` once when the stream is over, whether it ended, failed or was cancelled.
 *
 * - `cleanUp` may be async. A consumer's promise waits for it, and rejects if it fails.
 * - If it throws at a normal end, that error is the stream's last item.
 * - It returns the same stream.
 *
 * @example
 * _([1, 2, 3]).onDestroy(() => console.log('closed')).take(1).each(console.log);
 * // => 1
 * // => closed
 */
export function onDestroy<T>(this: Stream<T>, cleanUp: () => unknown): Stream<T> {
  checkFunction('onDestroy', 'cleanUp', cleanUp);
  hubOf(this).lifecycle.addCleanUp(cleanUp);
  return this;
}

/**
 * Keeps the source open when its reader stops, so that you can read the rest later.
 *
 * It is then up to you to read the stream to its end or to `destroy` it. It returns the same stream.
 *
 * @example
 * const rows = _(function* () { yield* ['header', 'a', 'b']; }).keepOpen();
 * console.log(await rows.take(1).toArray());
 * // => [ 'header' ]
 * await new Promise((resolve) => setTimeout(resolve, 10));
 * console.log(await rows.toArray());
 * // => [ 'a', 'b' ]
 */
export function keepOpen<T>(this: Stream<T>): Stream<T> {
  hubOf(this).keepsOpen = true;
  return this;
}

/**
 * Cancels the stream when `signal` fires, with the signal's reason as its error.
 *
 * It also cancels the work that later operators are doing, such as the calls of `mapAsync` and the inner
 * streams of `flatMap`, even if this stream has ended. It does not cancel work that comes after an operator
 * that handles errors, such as `errors`, or that reads a second source, such as `zip`. To cancel a whole
 * chain, give the signal to its consumer.
 *
 * It returns the same stream.
 *
 * @example
 * await _().abortOn(AbortSignal.abort()).toArray().catch((error: Error) => console.log(error.name));
 * // => AbortError
 */
export function abortOn<T>(this: Stream<T>, signal: AbortSignal): Stream<T> {
  checkSignal('abortOn', signal);
  const stopListening = onAbort(signal, abort.bind(undefined, this));
  return (onDestroy<T>).call(this, () => {
    abortRestOn(this, signal);
    stopListening();
  });
}
