import type { Channel } from '../core/channel';
import { feedsOf, isNotifier } from '../core/graph';
import { streamNameOf } from '../core/names';
import type { Stream } from '../stream/stream';

const MOST_STAGES = 8;

/** What `console.log` shows: the chain that leads to the stream, by each stage's first input, and its state. */
export function inspectStream(this: Stream<unknown>): string {
  const chain = new Map<unknown, string>();
  const seen = new Set<Channel>();
  let channel: Channel | undefined = this._channel;
  while (channel !== undefined && !seen.has(channel) && chain.size < MOST_STAGES) {
    seen.add(channel);
    chain.set(channel.stream ?? channel, streamNameOf(channel));
    channel = feedsOf(channel).find((feed) => !isNotifier(feed));
  }
  const names = [...chain.values(), ...(channel === undefined ? [] : ['…'])].reverse();
  return `Stream { ${names.join(' → ')}, ${this.ended ? 'ended' : this.paused ? 'paused' : 'flowing'} }`;
}
