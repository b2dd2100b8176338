import type { Channel } from '../core/channel';
import type { FaultOrigin } from '../core/fault';
import { feedsOf, rootOf } from '../core/graph';
import { labelOf } from '../core/names';
import type { Producer } from '../core/protocol';
import { MapStage } from '../stages/steps';
import { Stream } from '../stream/stream';
import { isThenable } from '../support/guards';
import { promiseOrigins } from './promise';

// A promise that a callback gives is the work on that callback's value, so its rejection is put down to the value.

/** A source of a promise's result, or one that will call a factory which may give a promise. */
export interface Blamable {
  /** What a rejection is put down to. */
  blamed?: FaultOrigin | undefined;
}

/** The channels that `blameMappedPromises` has seen. */
const visited = new WeakSet<Channel>();

/** If `inner` carries a promise's result, puts a rejection down to `value`, which `stage` was given. */
export function blame(inner: Channel, value: unknown, stage: Producer): void {
  const { producer } = rootOf(inner);
  if ('blamed' in producer) (producer as Blamable).blamed ??= { value, stage: labelOf(stage) };
}

/** For a `Blamable` that has called its factory: hands its origin on to the source that it got. */
export function passBlame(inner: Channel, origin: FaultOrigin | undefined): void {
  if (origin === undefined) return;
  const { producer } = rootOf(inner);
  if ('blamed' in producer) (producer as Blamable).blamed ??= origin;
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
