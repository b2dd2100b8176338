import type { Channel } from '../../core/channel';
import type { Sink } from '../../core/protocol';
import type { Stream } from '../../stream/stream';
import { checkFunction, checkSignal } from '../../support/arguments';
import { onAbort } from '../../support/signal';

/**
 * Runs `cleanUp` once, however the stream ends, and gives the same stream. If it throws at a normal
 * end, that is the stream's last item.
 *
 * @example
 * _([1, 2, 3]).onDestroy(() => console.log('closed')).take(1).each(console.log);
 * // => 1
 * // => closed
 */
export function onDestroy<T>(this: Stream<T>, cleanUp: () => unknown): Stream<T> {
  checkFunction('onDestroy', 'cleanUp', cleanUp);
  this._tap().lifecycle.addCleanUp(cleanUp);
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
  this._tap().keepsOpen = true;
  return this;
}

/**
 * Destroys the stream with the signal's reason when it fires, and gives the same stream. That also
 * cancels the tasks of a `mapAsync` or its kin that follows with only `map`, `filter` and the like between.
 *
 * @example
 * await _().abortOn(AbortSignal.abort()).toArray().catch((error: Error) => console.log(error.name));
 * // => AbortError
 */
export function abortOn<T>(this: Stream<T>, signal: AbortSignal): Stream<T> {
  checkSignal('abortOn', signal);
  return this.onDestroy(
    onAbort(signal, (reason) => {
      const readers = soleReadersOf(this._outlet());
      this.destroy(reason);
      for (const reader of readers) reader.dropWork?.();
    }),
  );
}

/** The stages that follow a channel, for as long as all that they have came from it. */
function soleReadersOf(channel: Channel): Sink<unknown>[] {
  const readers = [];
  for (
    let { sink } = channel;
    sink?.dropWork !== undefined || sink?.output?.feed !== undefined;
    sink = sink.output?.sink
  )
    readers.push(sink);
  return readers;
}
