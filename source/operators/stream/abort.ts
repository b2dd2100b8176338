import type { Channel } from '../../core/channel';
import { Flag } from '../../core/flag';
import { isConsumer, isTrunk, outputsOf, sinksFrom } from '../../core/graph';
import type { Sink } from '../../core/protocol';
import { outputOf } from '../../core/relay';
import { destroy } from '../../core/release';
import { hubOf } from '../../stream/hub';
import type { Stream } from '../../stream/stream';
import { forEachDespiteThrows } from '../../support/schedule';
import { onAbort } from '../../support/signal';
import { destroy as destroyStream } from './flow';

/** A stage to cut short: its output, and the sink through which the error would have reached it. */
interface Cut {
  readonly output: Channel;
  readonly sink: Sink<never>;
}

/**
 * Destroys a stream with an error that must not wait its turn. A later stage that is busy with earlier
 * values would keep it waiting, perhaps for ever, so that stage is cut short as well.
 */
export function abort(stream: Stream<unknown>, reason: unknown): void {
  cutShort(cutsAfter(hubOf(stream), isBusy), reason, destroyStream.bind(stream, reason));
}

/** For a stream that is ending: aborts the later stages that still work on its values, if the signal fires. */
export function abortRestOn(stream: Stream<unknown>, signal: AbortSignal): void {
  const cuts = new Set(signal.aborted ? [] : cutsAfter(hubOf(stream), mayOutlast));
  if (cuts.size === 0) return;
  const stopListening = onAbort(signal, (reason) => {
    cutShort([...cuts], reason);
  });
  for (const cut of cuts) {
    const forget = (): void => {
      if (cuts.delete(cut) && cuts.size === 0) stopListening();
    };
    // It is not open, so that it gives an early finish no reason to close the stage.
    outputOf(cut.output).own({ isOpen: false, close: forget, suspend: forget });
  }
}

function cutShort(cuts: Cut[], reason: unknown, destroyFirst?: () => void): void {
  const outputs = cuts.reverse().map(({ output }) => outputOf(output));
  // Each is to give the error once, so it must not get it from its input as well.
  for (const { sink } of cuts) sink.input?.pause();
  destroyFirst?.();
  for (const output of outputs) if (!output.finished) destroy(output, () => reason);
  forEachDespiteThrows(outputs, (output) => {
    // The clean-ups of a stream that has lost its reader are due all the same.
    if (isTrunk(output.sink) && output.sink.isUnread) output.resume();
    else output.run();
  });
}

/** Looks downstream for as long as all that a stage has came from `first`, and an error would get through it. */
function cutsAfter(first: Sink<never>, isDue: typeof isBusy): Cut[] {
  const cuts: Cut[] = [];
  const reached = new Set([first]);
  for (const sink of reached) {
    const { bypass, output } = sink;
    if (bypass !== undefined) cuts.push({ output: bypass, sink });
    else if (output === undefined || (!isTrunk(sink) && !letsThrough(sink, output))) continue;
    else if (!isTrunk(sink) && isDue(sink, output)) cuts.push({ output, sink });
    for (const onward of bypass === undefined ? outputsOf(sink) : [bypass]) {
      const next = outputOf(onward).sink;
      if (next !== undefined) reached.add(next);
    }
  }
  return cuts;
}

/** True if the stage opens or awaits the values that this sink gets, so that all its work is on their behalf. */
function worksOn(sink: Sink<never>, { producer }: Channel): boolean {
  return sink.keeper !== undefined && sink === (producer as unknown);
}

function letsThrough(sink: Sink<never>, output: Channel): boolean {
  const { errors, fedBy } = output.producer.nature;
  return worksOn(sink, output) || (errors !== 'handles' && fedBy === 'input');
}

/** True if anything of the earlier values could come out of the stage ahead of the error. */
function isBusy(sink: Sink<never>, output: Channel): boolean {
  const { errors, holds } = output.producer.nature;
  if (worksOn(sink, output) || output.has(Flag.Backlog) || errors === 'holds' || holds === 'hidden')
    return true;
  return sink.input?.paused === true && (output.holdsResource || typeof holds === 'function');
}

/** True if the stage may still have work when its input has ended. */
function mayOutlast(sink: Sink<never>, output: Channel): boolean {
  return isBusy(sink, output) || output.producer.nature.holds !== 'nothing';
}

/** Cancels a channel and all that it leads to, as its consumers' signals would. They are told even if they are stalled. */
export function abortThroughout(first: Channel, reason: unknown): void {
  const sinks = first.sink === undefined ? [] : [...sinksFrom(first.sink, (sink) => !isConsumer(sink))];
  const consumers = sinks.filter((sink) => isConsumer(sink) && sink.isPlaceholder !== true);
  const ends = consumers.flatMap((consumer) => (handlerFor(consumer, sinks) ?? consumer).input ?? []);
  for (const end of ends) if (!end.destroyed) destroy(end, () => reason);
  try {
    forEachDespiteThrows(ends, (end) => {
      const { sink } = end;
      if (sink?.interrupt === undefined) end.resume();
      else sink.interrupt(reason);
    });
  } finally {
    // What is left is read by listeners alone, or has no consumer for now.
    if (!first.finished) abort(first.stream as Stream<unknown>, reason);
  }
}

/** A consumer such as `each` could only throw the error, so the last stage that handles errors for it is told instead. */
function handlerFor(consumer: Sink<never>, sinks: Sink<never>[]): Sink<never> | undefined {
  if (consumer.reportsErrors !== true || consumer.interrupt !== undefined) return undefined;
  return sinks.findLast(
    (sink) => sink.output?.producer.nature.errors === 'handles' && sinksFrom(sink).has(consumer),
  );
}
