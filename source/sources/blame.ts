import type { Channel } from '../core/channel';
import { feedsOf, rootOf } from '../core/graph';
import { labelOf } from '../core/names';
import type { Producer } from '../core/protocol';
import { MapStage } from '../stages/steps';
import { Stream } from '../stream/stream';
import { isThenable } from '../support/guards';
import { PromiseSource, promiseOrigins } from './promise';

// A promise that a callback gives is the work on that callback's value, so its rejection is put down to the value.

/** The channels that `blameMappedPromises` has seen. */
const visited = new WeakSet<Channel>();

/** If `inner` carries a promise's result, puts a rejection down to `value`, which `stage` was given. */
export function blame(inner: Channel, value: unknown, stage: Producer): void {
  const { producer } = rootOf(inner);
  if (producer instanceof PromiseSource) producer.origin ??= { value, stage: labelOf(stage) };
}

/**
 * Does the same for each `map` before `last` whose results a later stage opens, as in `map(fetch).parallel(4)`.
 * This is done only for a pipeline that has a use for origins, so that `map` costs the others nothing more.
 */
export function blameMappedPromises(last: Channel): void {
  const channels = [last];
  for (const channel of channels) {
    if (visited.has(channel)) continue;
    visited.add(channel);
    for (const feed of feedsOf(channel)) channels.push(feed);
    const { keeper, producer } = channel;
    if (keeper?.isDirect === true && producer instanceof MapStage) blameResults(producer);
  }
}

function blameResults(stage: MapStage<unknown, unknown>): void {
  const { callback } = stage;
  stage.callback = (...parameters) => {
    const [value] = parameters;
    const result = callback(...parameters);
    if (result instanceof Stream) blame(result._channel, value, stage);
    else if (isThenable(result)) promiseOrigins.set(result, { value, stage: labelOf(stage) });
    return result;
  };
}
