import type { Channel } from '../core/channel';
import type { FaultOrigin } from '../core/fault';
import { Note } from '../core/flag';
import { feedsOf, rootOf } from '../core/graph';
import { labelOf } from '../core/names';
import type { Producer } from '../core/protocol';
import { Stream } from '../stream/stream';
import { isThenable } from '../support/guards';
import { promiseOrigins } from './promise';

// A promise that a callback gives is the work on that callback's value, so its rejection is put down to the value.

/** If `inner` carries a promise's result, puts a rejection down to `value`, which `stage` was given. */
export function blame(inner: Channel, value: unknown, stage: Producer): void {
  rootOf(inner).producer.blame?.({ value, stage: labelOf(stage) });
}

/** For a source that has called its factory: hands its origin on to the source that it got. */
export function passBlame(inner: Channel, origin: FaultOrigin | undefined): void {
  if (origin !== undefined) rootOf(inner).producer.blame?.(origin);
}

/** Does the same for each `map` before `last` whose results a later stage opens, as in `map(fetch).parallel(4)`. */
export function blameMappedPromises(last: Channel): void {
  const channels = [last];
  for (const channel of channels) {
    if (channel.has(Note.Blames)) continue;
    channel.note(Note.Blames);
    for (const feed of feedsOf(channel)) channels.push(feed);
    const { keeper, producer } = channel;
    if (keeper?.isDirect !== true) continue;
    producer.showResults?.((result, value) => {
      if (result instanceof Stream) blame(result._channel, value, producer);
      else if (isThenable(result)) promiseOrigins.set(result, { value, stage: labelOf(producer) });
    });
  }
}
