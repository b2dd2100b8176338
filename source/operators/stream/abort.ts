import { destroy as destroyStream } from './flow';
import { isTrunk, outputsOf } from '../../core/graph';
import type { Sink } from '../../core/protocol';
import { outputOf } from '../../core/relay';
import { destroy } from '../../core/release';
import { Transform } from '../../core/stage';
import { Hub, hubOf } from '../../stream/hub';
import type { Stream } from '../../stream/stream';
import { forEachDespiteThrows } from '../../support/schedule';
/**
 * Destroys a stream with an error that must not wait its turn. A later stage that is busy with an earlier
 * value would keep it waiting, perhaps for ever, so that stage is cut short as well.
 */
export function abort(stream: Stream<unknown>, reason: unknown): void {
  const busy = busyStagesAfter(hubOf(stream)).reverse();
  const outputs = busy.map(({ output }) => outputOf(output));
  // Each is to give the error once, so it must not get it from its input as well.
  for (const { input } of busy) input?.pause();
  destroyStream.call(stream, reason);
  for (const output of outputs) if (!output.finished) destroy(output, () => reason);
  forEachDespiteThrows(outputs, (output) => {
    // The clean-ups of a stream that has lost its reader are due all the same.
    if (output.sink instanceof Hub && output.sink.isUnread) output.resume();
    else output.run();
  });
}

/** Looks downstream for as long as all that a stage has came from `first`, and an error would get through it. */
function busyStagesAfter(first: Sink<never>): Transform<unknown>[] {
  const busy: Transform<unknown>[] = [];
  const reached = new Set([first]);
  for (const sink of reached) {
    if (!isTrunk(sink)) {
      if (!(sink instanceof Transform)) continue;
      const stage = sink as Transform<unknown>;
      const { input, output } = stage;
      // A stage with a keeper opens or awaits its values.
      const isWorking = (sink as Sink<never>).keeper !== undefined;
      const passesErrors = stage.error === Transform.prototype.error || 'passesErrors' in stage;
      if (!isWorking && (!passesErrors || output.inputs().length > 1)) continue;
      if (isWorking || (output.holdsResource && input?.paused === true)) busy.push(stage);
    }
    for (const output of outputsOf(sink)) {
      const next = outputOf(output).sink;
      if (next !== undefined) reached.add(next);
    }
  }
  return busy;
}
