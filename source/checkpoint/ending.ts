import type { Channel } from '../core/channel';
import { Flag, Note } from '../core/flag';
import { feedsOf, isNotifier, sourcesOf } from '../core/graph';
import { holdsWork } from '../core/nature';
import type { Sink } from '../core/protocol';
import type { Span } from './drain-tracker';
import { channelsAfter, channelsFrom, channelsOfSteps, consumerAt } from './survey';

/** What has become of steps that have ended. */
export type Verdict =
  /** They have done all that they were given. */
  | 'complete'
  /** One of them had had enough, as `take` has, and so ended the rest. */
  | 'stopped'
  /** Unfinished work was cancelled or discarded. */
  | 'lost';

/** Channels, each with those that come next in one direction. The links go when channels end, so they are copied. */
export type Picture = Map<Channel, Channel[]>;

/** All that leads to a channel, but nothing behind `first`. */
export function pictureBehind(last: Channel, first?: Channel): Picture {
  const picture: Picture = new Map([[last, []]]);
  for (const [channel] of picture) {
    if (channel === first) continue;
    const sources = [...sourcesOf(channel), ...feedsOf(channel)].filter((source) => !isNotifier(source));
    picture.set(channel, sources);
    for (const source of sources) if (!picture.has(source)) picture.set(source, []);
  }
  return picture;
}

/** Is made as the steps are given their end, and says afterwards what came of it. */
export class Ending {
  private readonly ahead: Picture = new Map();
  /** The channels at which values leave the steps. */
  private readonly exits = new Set<Channel>();
  /** The consumers within the steps, each with the channel that it reads. */
  private readonly consumers = new Map<Sink<never>, Channel>();
  private readonly channels: Channel[];

  constructor(
    span: Span,
    /** The channels that the steps have had from their start. */
    private readonly standing: ReadonlySet<Channel>,
    /** What has led to the steps' results, at one time or another. */
    private readonly behind: Picture[],
  ) {
    const { first, last } = span;
    for (const channel of channelsFrom([first], last)) {
      const consumer = channel === last ? undefined : consumerAt(channel);
      if (consumer !== undefined) this.consumers.set(consumer, channel);
      if (consumer !== undefined || channel === last) this.exits.add(channel);
      this.ahead.set(channel, channel === last ? [] : channelsAfter(channel));
    }
    this.channels = [...channelsOfSteps(first, last)];
  }

  /** True if a branch of the steps that has a consumer of its own is still at work. */
  get isBusy(): boolean {
    return [...this.consumers].some(
      ([{ input }, { stream }]) => input !== undefined || stream?._lingering !== undefined,
    );
  }

  get verdict(): Verdict {
    const { ahead, behind, channels, consumers, exits, standing } = this;
    if ([...ahead.keys()].some(wasLeft) && !hasOpenWay(ahead, (channel) => exits.has(channel)))
      return 'stopped';
    // Values that leave for a consumer may come back from a new source, as through an async generator.
    const isCut = (picture: Picture): boolean =>
      !hasOpenWay(picture, (channel) => picture.get(channel)?.length === 0);
    if (consumers.size > 0 && behind.some(isCut)) return 'stopped';
    if (consumers.size > 0 && [...standing].some(wasBusy)) return 'lost';
    const isLost = (channel: Channel): boolean =>
      channel.has(Note.LostWork) || (ahead.has(channel) && holdsWork(channel));
    return channels.some(isLost) ? 'lost' : 'complete';
  }
}

/** True if a way leads from the picture's first channel to a goal, along channels whose readers have stayed. */
function hasOpenWay(picture: Picture, isGoal: (channel: Channel) => boolean): boolean {
  const [start] = picture.keys();
  const reached = new Set(start && [start]);
  for (const channel of reached) {
    if (wasLeft(channel)) continue;
    if (isGoal(channel)) return true;
    for (const next of picture.get(channel) ?? []) reached.add(next);
  }
  return false;
}

function wasLeft({ destroyed, ended, leftBy }: Channel): boolean {
  return destroyed || (leftBy !== undefined && !ended);
}

/** True if the channel's stage was not through with its items when the steps ended. */
function wasBusy(channel: Channel): boolean {
  return channel.destroyed || channel.has(Flag.Backlog) || channel.holdsResource || holdsWork(channel);
}
