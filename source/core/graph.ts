import type { Channel } from './channel';
import type { Sink } from './protocol';

/** The channels that a channel's producer reads, be they its own or shared with other branches. */
export function feedsOf({ finished, producer }: Channel): Channel[] {
  if (finished) return [];
  const trunk = producer.trunk?.();
  return trunk === undefined ? [...producer.inputs()] : [...producer.inputs(), trunk];
}

/** The channel, and every one that it could hold back by not being read. */
export function upstreamOf(channel: Channel): Set<Channel> {
  const found = new Set([channel]);
  for (const next of found)
    if (next.producer.isPassedOver !== true) for (const feed of feedsOf(next)) found.add(feed);
  return found;
}

/** The channel from which this one's items come through passive stages alone, which may be itself. */
export function rootOf(channel: Channel): Channel {
  let root = channel;
  while (root.feed !== undefined) root = root.feed;
  return root;
}

/** The last channel that this one's items go on to, which may be itself. */
export function lastOf(channel: Channel): Channel {
  let last = channel;
  while (last.onward !== undefined) last = last.onward;
  return last;
}

/** How many stages `isSpent` looks through. */
const FURTHEST_LOOK = 8;

/** Whether the end is all that is left to come from a channel. In doubt, it is not. */
export function isSpent(channel: Channel): boolean {
  let answer: Channel | boolean | undefined = channel;
  for (let looks = 0; typeof answer === 'object' && looks < FURTHEST_LOOK; looks++)
    answer = answer.backlog === undefined && answer.producer.isSpent?.();
  return answer === true;
}

/** The consumers that have had a stream's end and are still at work, by stream. For `explain`. */
export const lingering = new WeakMap<object, Sink<unknown>>();
