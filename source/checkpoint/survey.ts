import type { Channel } from '../core/channel';
import { Flag, Trait } from '../core/flag';
import { isTrunk, outputsOf, sourcesOf } from '../core/graph';
import type { Sink } from '../core/protocol';

// Ways to look at a job's steps: the channels from `first`, which they read, to `last`, which takes their results.

/** These channels and all that their items go on to, as far as `last` or a consumer. */
export function channelsFrom(first: Channel[], last: Channel): Set<Channel> {
  const found = new Set(first);
  for (const channel of found)
    if (channel !== last) for (const output of channelsAfter(channel)) found.add(output);
  return found;
}

/** The channels to which a channel's items go next. A write to another stream leaves the steps. */
export function channelsAfter({ sink }: Channel): Channel[] {
  return sink === undefined || sink.output?.has(Trait.Written) === true ? [] : outputsOf(sink);
}

/** The channel's reader, if the items leave the graph with it: for a listener, a callback, a promise or a write. */
export function consumerAt({ paused, sink }: Channel): Sink<never> | undefined {
  if (isTrunk(sink)) return sink.flowsByItself ? sink : undefined;
  if (sink?.output !== undefined) return sink.output.has(Trait.Written) ? sink : undefined;
  return sink?.isPlaceholder === true && paused ? undefined : sink;
}

/** True if the channel's reader has left before the last item. */
export function isCutOff(channel: Channel): boolean {
  const isComplete = channel.finished && !channel.has(Flag.Backlog);
  return channel.destroyed || (channel.leftBy !== undefined && !isComplete);
}

/**
 * All the channels of the steps, the streams that they have been given and have yet to read included. What they
 * share with others, such as a forked stream from outside, is left out. `others` are known to be among them.
 */
export function channelsOfSteps(first: Channel, last: Channel, others: Channel[] = []): Set<Channel> {
  const found = channelsFrom([first, ...others], last).add(last);
  for (const channel of found) {
    if (channel === first) continue;
    for (const input of sourcesOf(channel)) {
      const isOfJob = channel === last && input.sink !== (last.producer as unknown);
      if (!isOfJob && input.producer.isShared !== true) found.add(input);
    }
  }
  found.delete(last);
  return found;
}

/** What stays the same of a stream while the engine swaps its channels. */
export function identityOf(channel: Channel): object {
  return channel.stream ?? channel;
}
