import { hasMethod } from '../support/guards';
import type { Channel } from './channel';
import { Flag, Trait } from './flag';
import type { Sink } from './protocol';
import type { Trunk } from './trunk';

// Ways to look along a chain. None of them changes anything.

/** The channels that a channel's stage reads, be they its own or shared with other branches. */
export function feedsOf(channel: Channel): Channel[] {
  if (channel.finished) return [];
  const shared = channel.producer.trunk?.input;
  return shared === undefined ? channel.inputs() : [...channel.inputs(), shared];
}

/** The channels to which a sink sends. */
export function outputsOf(sink: Sink<never>): Channel[] {
  if (isTrunk(sink)) return sink.outputs();
  return sink.output === undefined ? [] : [sink.output];
}

export function isTrunk(sink: Sink<never> | undefined): sink is Trunk<unknown> {
  return sink?.branches !== undefined;
}

/** True if the items leave the chain with this sink: for a callback, a promise or a write. */
export function isConsumer(sink: Sink<never>): boolean {
  const { output, reportsErrors } = sink;
  return (
    output === undefined ||
    reportsErrors === true ||
    (output.has(Trait.Written) && sink !== (output.producer as unknown))
  );
}

export function isNotifier({ sink }: Channel): boolean {
  return sink?.onlyWatches === true;
}

/** The sink, and every sink that its items go on to. `goesOn` can stop the search at a sink. */
export function sinksFrom(first: Sink<never>, goesOn?: (sink: Sink<never>) => boolean): Set<Sink<never>> {
  const found = new Set([first]);
  for (const sink of found) {
    if (goesOn?.(sink) === false) continue;
    for (const { sink: next } of outputsOf(sink)) if (next !== undefined) found.add(next);
  }
  return found;
}

/** The channel, and every one that it could hold back by not being read. */
export function upstreamOf(channel: Channel): Set<Channel> {
  const found = new Set([channel]);
  for (const next of found)
    if (next.producer.trunk?.waitsForAll !== false) for (const feed of feedsOf(next)) found.add(feed);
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
  // Streams can be piped in a circle, which the slower walker finds.
  let slow = channel;
  for (let steps = 1; last.onward !== undefined && last.onward !== slow; steps++) {
    last = last.onward;
    if (steps % 2 === 0) slow = slow.onward as Channel;
  }
  return last;
}

/** How many channels `spentChannels` looks at. */
const FURTHEST_LOOK = 16;

/** The channel and all behind it, if the end is all that is left to come from them. In doubt, `undefined`. */
export function spentChannels(last: Channel): Channel[] | undefined {
  const channels = [last];
  for (const channel of channels) {
    const { failure, finished, producer } = channel;
    // A stage that is in the middle of an item may have more to send for it.
    if (channel.has(Flag.Backlog) || channel.sending || failure !== undefined) return undefined;
    if (finished) continue;
    const isSpent =
      producer.isSpent?.() ?? (channel.has(Trait.Passive) && producer.nature.holds === 'nothing');
    if (!isSpent || channels.push(...channel.inputs(FURTHEST_LOOK)) > FURTHEST_LOOK) return undefined;
  }
  return channels;
}

/** How many of the values that wait in a stage are looked at, to see whether they are streams. */
const MOST_VALUES = 1024;

/** The channels that a stage reads, and those of the streams among its waiting values. */
export function sourcesOf(channel: Channel): Channel[] {
  const sources = channel.inputs();
  if (channel.keeper?.isDirect !== true) return sources;
  let left = MOST_VALUES;
  for (const value of channel.waiting()) {
    const outlet = hasMethod(value, '_outlet') ? (value._outlet() as Channel | undefined) : undefined;
    if (outlet !== undefined) sources.push(outlet);
    if (--left === 0) break;
  }
  return sources;
}
