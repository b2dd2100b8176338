import { Channel } from '../core/channel';
import { feedsOf, isNotifier, isTrunk, sourcesOf } from '../core/graph';
import { Relay } from '../core/relay';
import { inOrder } from '../explain/graph';
import { consumerOf, onwardOf } from '../explain/links';
import { Lane } from '../stages/lane';
import { Hub, Outlet } from '../stream/hub';
import { AsyncStage } from '../tasks/async-stage';
import { Calls } from './calls';
import { ChannelMeter, isRelaying } from './channel-meter';
import type { Monitor } from './monitor';
import { Tally } from './tally';

/** A join's sources are stages if they are listed in advance, as those of `zip` are, and are no more than this. */
const MOST_SIDES = 16;

/**
 * Finds the stages of a monitored stream, and follows them as they change. A stage's inputs are taken in when it is
 * first seen, so the inner streams that it opens later are left out, and count for it.
 */
export class Network {
  /** In the order of their ids, once `list` has been called. */
  readonly tallies = new Set<Tally>();
  readonly meters = new Set<ChannelMeter>();
  /** The meters whose links are to be looked at. That waits for the next read, by when their stages are built. */
  readonly pending = new Set<ChannelMeter>();
  /** The streams that no other reads. */
  readonly leaves = new Set<Tally>();
  private readonly surveyed = new Set<ChannelMeter>();
  /** The meters that were made while their channel was handing a value over. */
  private readonly behind = new Set<ChannelMeter>();
  private listed: Tally[] = [];

  constructor(private readonly monitor: Monitor) {}

  /** Gives the channel a meter, unless it has another monitor's. */
  adopt(channel: Channel): ChannelMeter | undefined {
    const known = channel.meter as ChannelMeter | undefined;
    if (known !== undefined) return known.monitor === this.monitor ? known : undefined;
    const meter = new ChannelMeter(this.monitor, channel);
    this.meters.add(meter);
    this.pending.add(meter);
    if (channel.sending) this.behind.add(meter);
    return meter;
  }

  /** A channel has a new reader, whose output must be counted from now on. */
  changed(meter: ChannelMeter, output: Channel | undefined): void {
    // So that a rest has nothing pending, and need not look.
    if (this.monitor.hasStarted) this.monitor.profiler.catchUp();
    meter.showEach();
    this.pending.add(meter);
    if (output === undefined || output.meter !== undefined) return;
    this.adopt(output);
    // A join may read its other sides before this one.
    if (!(meter.channel.sink instanceof Lane)) return;
    const found = new Set([output]);
    for (const channel of found) {
      if (channel.producer instanceof Relay) continue;
      for (const side of [...feedsOf(channel), ...sidesOf(channel)])
        if (side.meter === undefined) found.add((this.adopt(side) as ChannelMeter).channel);
    }
  }

  /** Looks at what has changed, or at everything. */
  survey(isAfresh = false): void {
    const { pending, surveyed } = this;
    if (isAfresh) surveyed.clear();
    if (isAfresh) for (const meter of this.meters) pending.add(meter);
    const notifiers = [];
    for (const meter of pending) {
      pending.delete(meter);
      const tally = this.tallyOf(meter, undefined);
      if (surveyed.size < surveyed.add(meter).size) this.findInputs(meter, tally);
      this.findReaders(meter, tally);
      if (this.behind.delete(meter)) meter.count(1);
      if (isNotifier(meter.channel)) notifiers.push(tally);
    }
    const aside = new Set(notifiers);
    for (const tally of aside) {
      tally.isAside = tally.readers.size === 1;
      if (tally.isAside) for (const input of tally.inputs) aside.add(input);
    }
  }

  /** The stages, each after those that it reads. One that has been listed keeps its place where it can. */
  list(): Tally[] {
    if (this.listed.length < this.tallies.size) this.listed = inOrder([...this.tallies], this.listed);
    return this.listed;
  }

  private findInputs({ channel }: ChannelMeter, tally: Tally): void {
    if (channel.producer instanceof Relay) return;
    for (const feed of feedsOf(channel)) {
      const input = this.find(feed, tally);
      if (input !== undefined && feed.sink === undefined) this.link(input, tally);
    }
    for (const side of sidesOf(channel)) {
      const join = this.find(channel.onward as Channel, tally);
      const input = join && this.find(side, join);
      if (input !== undefined) this.link(input, join as Tally);
    }
  }

  private findReaders(meter: ChannelMeter, tally: Tally): void {
    const { channel } = meter;
    const { sink } = channel;
    // A reader that has left keeps its place until another comes.
    if (sink === undefined && meter.reader !== undefined) return;
    const name = consumerOf(channel)?.name;
    this.unfeed(meter);
    const consumer = name === undefined ? undefined : this.consumerOf(tally, name);
    let onward = onwardOf(channel).flatMap((next) => this.find(next, consumer ?? tally) ?? []);
    if (isRelaying(sink) && onward.length > 0) {
      meter.host = this.adopt(sink?.output as Channel);
      meter.host?.guests.add(meter);
      // Nested streams share one relay, which need not be that of the stage that reads this one.
      const known = [...tally.readers].find(({ isConsumer, subject }) => !isConsumer && !subject.trunk);
      if (known !== undefined && onward[0] !== tally) onward = [known];
    }
    const reader = (meter.reader = consumer ?? (sink instanceof Hub ? tally : onward[0]));
    meter.isInternal = reader === tally && !isTrunk(sink);
    meter.sends = !meter.isInternal && !isPastHub(channel);
    meter.delivers = consumer !== undefined || (reader !== undefined && sink?.reportsErrors === true);
    consumer?.feeds.add(meter);
    for (const next of onward) {
      this.link(consumer ?? tally, next);
      if (next !== tally && !isTrunk(sink)) next.feeds.add(meter);
    }
  }

  private link(input: Tally, reader: Tally): void {
    if (input === reader) return;
    input.leadsTo(reader);
    this.leaves.delete(input);
  }

  private unfeed(meter: ChannelMeter): void {
    const { reader } = meter;
    meter.host?.guests.delete(meter);
    meter.host = undefined;
    reader?.feeds.delete(meter);
    if (reader?.isConsumer === true) for (const next of reader.readers) next.feeds.delete(meter);
  }

  private find(channel: Channel, neighbour: Tally): Tally | undefined {
    const meter = this.adopt(channel);
    return meter && this.tallyOf(meter, neighbour);
  }

  private tallyOf(meter: ChannelMeter, neighbour: Tally | undefined): Tally {
    if (meter.tally !== undefined) return meter.tally;
    const { channel } = meter;
    const own = this.adopt(channel.stream?._channel ?? channel) ?? meter;
    const tally = own === meter ? this.newTally(channel, neighbour) : this.tallyOf(own, neighbour);
    tally.meters.add(meter);
    return (meter.tally = tally);
  }

  /** A stage that comes late takes the place of a like one that is over, so that subscribers leave nothing behind. */
  private newTally({ producer }: Channel, neighbour: Tally | undefined): Tally {
    const { hasStarted } = this.monitor;
    const near = hasStarted && neighbour !== undefined ? [...neighbour.readers, ...neighbour.inputs] : [];
    const former = near.find(
      (other) =>
        other.isLate &&
        !other.isConsumer &&
        other.subject.name === producer.name &&
        other.subject.label === producer.label &&
        other.isOver,
    );
    if (former !== undefined) {
      for (const meter of former.meters) this.forget(meter);
      former.meters.clear();
      former.subject = producer;
      return former;
    }
    const tally = new Tally(producer, false, hasStarted);
    if (producer instanceof AsyncStage) tally.calls = new Calls();
    this.tallies.add(tally);
    this.leaves.add(tally);
    return tally;
  }

  private consumerOf(input: Tally, name: string): Tally {
    for (const other of input.readers)
      if (other.isConsumer && other.subject.name === name && other.isOver) return other;
    const tally = new Tally({ name }, true, this.monitor.hasStarted);
    this.tallies.add(tally);
    input.leadsTo(tally);
    return tally;
  }

  private forget(meter: ChannelMeter): void {
    meter.retire();
    this.unfeed(meter);
    for (const set of [this.meters, this.pending, this.surveyed]) set.delete(meter);
  }
}

/** True if a stream's items have been counted before this channel of it, on their way into its hub. */
function isPastHub(channel: Channel): boolean {
  const { stream } = channel;
  let next: Channel | undefined = channel;
  for (; stream !== undefined && next?.stream === stream && next !== stream._channel; [next] = next.inputs(1))
    if (next.producer instanceof Outlet) return true;
  return false;
}

/** The streams that wait in a source for the join that reads it. */
function sidesOf(channel: Channel): Channel[] {
  const { onward, sink } = channel;
  if (onward === undefined || sink?.keeper?.isDirect !== true || channel.inputs(1).length > 0) return [];
  const sides = sourcesOf(channel).filter((side) => side instanceof Channel);
  return sides.length > MOST_SIDES ? [] : sides;
}
