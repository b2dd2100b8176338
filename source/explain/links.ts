import type { Channel } from '../core/channel';
import { outputsOf } from '../core/graph';
import type { Description } from '../core/protocol';
import { Level, stateOf } from '../core/relay';

/** The channel that goes on with a stream's items while an inner stream supplies them, if one does. */
export function relayOf(channel: Channel): Channel | undefined {
  const isAside = channel.sink === undefined || channel.sink instanceof Level;
  const state = stateOf(channel);
  return isAside && state !== channel ? state : undefined;
}

/** The channels that a channel's items go on to. */
export function onwardOf(channel: Channel): Channel[] {
  const relay = relayOf(channel);
  if (relay !== undefined) return [relay];
  return channel.sink === undefined ? [] : outputsOf(channel.sink);
}

/** What the consumer at which a channel ends, such as `toArray`, says of itself. */
export function consumerOf({ sink, taken }: Channel): Description | undefined {
  const description = taken ? sink?.describe?.() : undefined;
  return description?.name === undefined ? undefined : description;
}
