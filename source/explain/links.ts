import type { Channel } from '../core/channel';
import type { Sink } from '../core/protocol';

/** The channel that goes on with a stream's items while an inner stream speaks for it, if one does. */
export function relayOf({ level, sink }: Channel): Channel | undefined {
  return sink === undefined ? level?.relay?.output : undefined;
}

/** The channels that a channel's items go on to. */
export function onwardOf(channel: Channel): Channel[] {
  const next = channel.sink?.output ?? relayOf(channel);
  return channel.sink?.branches?.() ?? (next === undefined ? [] : [next]);
}

/** The consumer at which a channel ends, such as `toArray`. */
export function terminalOf({ sink, taken }: Channel): Sink<unknown> | undefined {
  return taken && sink?.output === undefined ? sink : undefined;
}
