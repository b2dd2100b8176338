import type { Channel } from './channel';

/** The channels that a channel's producer reads, be they its own or shared with other branches. */
export function feedsOf({ finished, producer }: Channel): Channel[] {
  if (finished) return [];
  const trunk = producer.trunk?.();
  return trunk === undefined ? [...producer.inputs()] : [...producer.inputs(), trunk];
}

/** The channel, and every one that its items may come from. */
export function upstreamOf(channel: Channel): Set<Channel> {
  const found = new Set([channel]);
  for (const next of found) for (const feed of feedsOf(next)) found.add(feed);
  return found;
}
