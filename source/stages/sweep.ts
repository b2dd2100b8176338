import type { Channel } from '../core/channel';
import { Flag, Trait } from '../core/flag';
import { feedsOf, outputsOf, spentChannels } from '../core/graph';
import type { Sink } from '../core/protocol';
import { Level, Relay, stateOf } from '../core/relay';
import { Hub } from '../stream/hub';
import { Queue, untilShifted } from '../support/queue';
import { type Inquiry, isHolder, type Wait } from './holder';

/**
 * Finds out when everything that has gone into `first` so far has come out of `last`, or been dropped,
 * while more keeps coming. It goes along the channels between the two. At each, once it has passed all that
 * feed it, it notes what is in hand there, and moves on when just that has gone.
 *
 * It must be advanced only on an empty stack, as an item on its way from stage to stage is in nobody's hand.
 */
export class Sweep implements Inquiry {
  isOverdue = false;
  /** True if some stage may hold values out of sight. The sweep will then never be through. */
  hasGivenUp = false;
  /** The channels that carry what comes from `first`, as of the last look. */
  private fed = new Set<Channel>();
  private readonly reached = new Set<Channel>();
  /** Those of the reached channels that have yet to be passed. */
  private readonly waits = new Map<Channel, Wait>();

  constructor(
    private readonly first: Channel,
    private readonly last: Channel,
  ) {}

  /** How many channels each advance looks at. */
  get size(): number {
    return this.fed.size;
  }

  /** Goes as far as it can, and says whether it is through. */
  advance(): boolean {
    const { reached, waits } = this;
    if (!this.look()) return false;
    if (reached.size === 0) for (const channel of [...this.fed, this.last]) this.reach(channel);
    for (let hasMoved = true; hasMoved;) {
      hasMoved = false;
      for (const [channel, wait] of waits) if (wait.next().done === true) hasMoved = waits.delete(channel);
    }
    // A batch that was flushed on the way may have changed the graph.
    return waits.size === 0 && this.look() && reached.size > 0;
  }

  isFed(channel: Channel | undefined): boolean {
    return channel !== undefined && this.fed.has(channel);
  }

  giveUp(): void {
    this.hasGivenUp = true;
  }

  /** Takes in the graph as it is now, and says whether there is any point in going on. */
  private look(): boolean {
    const { first, last, reached } = this;
    // What a released stage held was never done. A fresh start passes only if the rest works without that stage.
    if ([...reached].some(isCutOff)) {
      reached.clear();
      this.waits.clear();
    }
    this.fed = channelsFrom([first, ...reached], last);
    for (const channel of this.fed) if (channel !== last && this.isOpaque(channel)) this.giveUp();
    return !this.hasGivenUp;
  }

  private isOpaque(channel: Channel): boolean {
    const { finished, producer } = channel;
    if (consumerAt(channel) !== undefined) return true;
    if (finished) return false;
    if (producer instanceof Relay) return channel.inputs().some((input) => this.waitsForEnd(input));
    const isPlain = channel.has(Trait.Passive) && producer.flush === undefined;
    return !(isPlain || channel.has(Trait.KeepsNothing) || isHolder(producer));
  }

  /** True of a stage such as `concat`, which stands aside until what it has handed to the relay has ended. */
  private waitsForEnd(input: Channel): boolean {
    return input.sink instanceof Level && input.sink.outer?.outer === undefined && !this.fed.has(input);
  }

  private reach(channel: Channel): void {
    if (this.reached.has(channel)) return;
    this.reached.add(channel);
    this.waits.set(channel, this.pass(channel));
  }

  private *pass(channel: Channel): Wait {
    const { producer } = channel;
    // Twice, as what arrives in the first round may be opened as an inner stream.
    for (let round = channel === this.first ? 0 : 2; round > 0; round--)
      for (const input of feedsOf(channel)) while (!this.hasArrived(input, channel)) yield;
    if (isHolder(producer)) {
      const wait = producer.untilClear(this);
      while (!channel.finished && wait.next().done !== true) yield;
    }
    const { heldItems } = channel;
    if (heldItems instanceof Queue) yield* untilShifted(heldItems);
  }

  /** An input that is fed must have been passed. Any other is the work on one value, and must be over. */
  private hasArrived(input: Channel, reader: Channel): boolean {
    const state = stateOf(input);
    if (state.leftBy?.early === false || state.destroyed || spentChannels(state) !== undefined) return true;
    const carrier = state === reader ? input : state;
    if (!this.fed.has(carrier)) return false;
    this.reach(carrier);
    return !this.waits.has(carrier);
  }
}

/** These channels and all that their items go on to, as far as `last` or a consumer. */
export function channelsFrom(first: Channel[], last: Channel): Set<Channel> {
  const found = new Set(first);
  for (const channel of found) {
    const { sink } = channel;
    if (channel === last || sink === undefined || sink.output?.has(Trait.Written) === true) continue;
    for (const output of outputsOf(sink)) found.add(output);
  }
  return found;
}

/** The channel's reader, if the items leave the graph with it: for a callback, a promise or a write. */
export function consumerAt({ paused, sink }: Channel): Sink<never> | undefined {
  if (sink instanceof Hub) return sink.byHand === 'flow' ? sink : undefined;
  if (sink?.output !== undefined) return sink.output.has(Trait.Written) ? sink : undefined;
  return sink?.isPlaceholder === true && paused ? undefined : sink;
}

/** True if the channel's reader has left before the end. */
export function isCutOff(channel: Channel): boolean {
  const isComplete = channel.finished && !channel.has(Flag.Backlog);
  return channel.destroyed || (channel.leftBy !== undefined && !isComplete);
}
