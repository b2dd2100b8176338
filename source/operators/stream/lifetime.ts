import { hubOf } from '../../stream/hub';
import type { Stream } from '../../stream/stream';
import { checkFunction, checkSignal } from '../../support/arguments';
import { onAbort } from '../../support/signal';
import { abort } from './abort';

/**
 * Runs `cleanUp` once, however the stream ends, and gives the same stream. It may be async: a consumer
 * that gives a promise waits for it, and rejects if it fails. If it throws at a normal end, that is the
 * stream's last item.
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
 * Keeps the stream open when its reader stops, so that the rest can be read at any time, and gives
 * the same stream. It is then yours to read to its end or to `destroy`.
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
 * Destroys the stream with the signal's reason when it fires, and gives the same stream. That also
 * cancels what later operators are doing with its values, such as the tasks of `mapAsync` and the inner
 * streams of `flatMap`. It reaches as far as the first operator that handles errors or reads another source.
 *
 * @example
 * await _().abortOn(AbortSignal.abort()).toArray().catch((error: Error) => console.log(error.name));
 * // => AbortError
 */
export function abortOn<T>(this: Stream<T>, signal: AbortSignal): Stream<T> {
  checkSignal('abortOn', signal);
  return (onDestroy<T>).call(this, onAbort(signal, abort.bind(undefined, this)));
}
