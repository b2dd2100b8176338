import { isTrunk, sinksFrom } from '../../core/graph';
import type { Sink } from '../../core/protocol';
import { destroy } from '../../core/release';
import { Transform } from '../../core/stage';
import { TaskStage } from '../../stages/task-stage';
import { hubOf } from '../../stream/hub';
import type { Stream } from '../../stream/stream';
import { checkFunction, checkSignal } from '../../support/arguments';
import { forEachDespiteThrows } from '../../support/schedule';
import { onAbort } from '../../support/signal';
import { destroy as destroyStream } from './flow';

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
 * cancels the tasks of each `mapAsync` or its kin that follows, up to the first operator that handles errors
 * or reads other sources.
 *
 * @example
 * await _().abortOn(AbortSignal.abort()).toArray().catch((error: Error) => console.log(error.name));
 * // => AbortError
 */
export function abortOn<T>(this: Stream<T>, signal: AbortSignal): Stream<T> {
  checkSignal('abortOn', signal);
  const abort = (reason: unknown): void => {
    const readers = [...sinksFrom(hubOf(this), passesAbortOn)];
    const stages = readers.filter((reader) => reader instanceof TaskStage).reverse();
    // Each is to give the error once, and at once, so it must not get it from its input as well.
    for (const { input } of stages) input?.pause();
    destroyStream.call(this, reason);
    for (const { output } of stages) if (!output.finished) destroy(output, () => reason);
    forEachDespiteThrows(stages, ({ output }) => {
      output.run();
    });
  };
  return (onDestroy<T>).call(this, onAbort(signal, abort));
}

/** True if all that the sink sends comes from its one input, and an error is sure to get through it. */
function passesAbortOn(sink: Sink<never>): boolean {
  if (isTrunk(sink) || sink instanceof TaskStage) return true;
  return (
    sink instanceof Transform && sink.error === Transform.prototype.error && sink.output.inputs().length === 1
  );
}
