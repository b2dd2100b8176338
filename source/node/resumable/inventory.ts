import { pictureBehind } from '../../checkpoint/ending';
import { channelsFrom, consumerAt, isCutOff } from '../../checkpoint/survey';
import type { Channel } from '../../core/channel';
import { feedsOf, sourcesOf } from '../../core/graph';
import { nameOf, streamNameOf } from '../../core/names';
import type { Memory } from '../../core/nature';
import { Relay } from '../../core/relay';
import { Directory } from '../../stages/router';
import { Outlet } from '../../stream/hub';
import { Stream } from '../../stream/stream';
import { notResumable } from './errors';

/**
 * The stages that a job's steps have when they are made, before anything flows. Each run makes the same, so only
 * their state can be handed on. Steps that could not be resumed exactly are refused here.
 */
export class Inventory {
  /** The channels that carry what comes of the source, each after those that feed it. */
  readonly channels: Channel[] = [];
  private readonly known: Set<Channel>;
  /** The streams that are read only after an end, such as that of `append`. */
  private readonly tails: Channel[] = [];
  /** Each way by which a list or a router hands streams to the stage that opens them. It is made anew in each run. */
  private readonly supplies: Channel[][] = [];

  constructor(
    private readonly first: Channel,
    results: Channel,
    private readonly last: Channel,
  ) {
    const own = new Set([first]);
    const picture = pictureBehind(results);
    const visit = (channel: Channel): void => {
      const sources = picture.get(channel);
      if (sources === undefined) return;
      picture.delete(channel);
      sources.forEach(visit);
      if (!sources.some((source) => own.has(source))) return;
      this.channels.push(channel);
      own.add(channel);
    };
    visit(results);
    this.known = channelsFrom([...own], last);
    for (const channel of this.known) if (channel !== last) refuseHidden(channel);
    for (const channel of this.known) if (channel !== last) refuseSideExit(channel, own);
    if (!own.has(results)) refuseOutside(results);
    for (const channel of this.channels) this.takeInSources(channel, own);
    const supplying = new Set(this.supplies.flat());
    for (const channel of this.supplies.flatMap((supply) => supply.slice(1)))
      refuseState(channel, 'among the streams that the steps open');
    this.channels = this.channels.filter((channel) => !supplying.has(channel));
  }

  /** The channels that the source's items go through now. */
  fed(): Set<Channel> {
    return channelsFrom([this.first], this.last);
  }

  /** The streams that are no item's work, so that a save does not wait for them. */
  standing(): Set<Channel> {
    const aside = [...this.fed()].flatMap((channel) => Relay.waitingFor(channel));
    return new Set([...this.tails, ...this.supplies.flat(), ...aside.filter((one) => this.known.has(one))]);
  }

  /** Throws if the steps have come to a state that no save could hold, or no still moment could come in. */
  check(): void {
    const fed = this.fed();
    for (const channel of fed) {
      if (channel === this.last) continue;
      refuseHidden(channel);
      // A stage may have handed its reader over, and be left only as the maker of the stream.
      const maker = channel.stream?._channel ?? channel;
      for (const part of [channel, maker, ...Relay.waitingFor(channel)])
        if (!this.known.has(part)) refuseState(part, 'in a lane, which each run makes anew');
      if (!this.known.has(maker) && isCutOff(channel))
        throw notResumable(
          `a lane has finished early, after ${streamNameOf(channel)}. The next run would open it again.`,
        );
      this.refuseWaiting(channel, fed);
    }
  }

  /** Throws if the running code is a callback that has been handed a lane. The next run would call it again. */
  checkWrite(): void {
    for (const supply of this.supplies) {
      const [start] = supply as [Channel];
      if (!start.sending || supply.at(-1)?.sending === true) continue;
      throw notResumable(
        `job.write was called as ${streamNameOf(start)} opened a stream, which each run does anew. Write with the stream's first value, and note in job.state that you have.`,
      );
    }
  }

  private takeInSources(channel: Channel, own: Set<Channel>): void {
    if (channel.producer instanceof Directory || isList(channel, own))
      this.supplies.push(supplyFrom(channel));
    const isSource = feedsOf(channel).length === 0;
    for (const source of sourcesOf(channel)) {
      if (own.has(source)) continue;
      const isTail = source.sink === undefined && !isSource && channel.inputs().includes(source);
      if (isTail) this.tails.push(source);
      refuseOutside(source, isTail);
    }
  }

  /** Values that wait for another branch to end would wait for ever while the source is held. */
  private refuseWaiting(channel: Channel, fed: Set<Channel>): void {
    const { finished, leftBy, producer, sink } = channel;
    if (sink === undefined && !finished && leftBy === undefined && this.channels.includes(channel)) {
      if (!(producer instanceof Outlet)) throw waitsForAnother(channel);
    }
    const { fedBy, holds } = producer.nature;
    if (fedBy !== 'streams' || typeof holds !== 'function') return;
    if (channel.inputs().filter((input) => fed.has(input)).length > 1) throw waitsForAnother(channel);
  }
}

export function memoryOf({ producer }: Channel): Memory | undefined {
  const { remembers } = producer.nature;
  return typeof remembers === 'object' ? remembers : undefined;
}

/** True of an array of the steps' own streams, as in `_([a, b]).merge()`. */
function isList(channel: Channel, own: Set<Channel>): boolean {
  if (feedsOf(channel).length > 0) return false;
  for (const value of channel.waiting())
    if (!(value instanceof Stream && own.has(value._outlet()))) throw fromOutside(channel);
  return true;
}

/** The channels from this one to the first that is read by a stage which opens streams. */
function supplyFrom(start: Channel): Channel[] {
  const supply = [start];
  for (const { onward } of supply)
    if (onward?.sink !== undefined && onward.producer.nature.fedBy !== 'streams') supply.push(onward);
  return supply;
}

function refuseHidden(channel: Channel): void {
  const { fedBy, holds, remembers } = channel.producer.nature;
  // A source among the steps is a list of their streams, or else is refused for being from outside.
  if (feedsOf(channel).length === 0) return;
  if (holds !== 'hidden' && remembers !== 'hidden' && fedBy !== 'program') return;
  throw notResumable(
    `${nameOf(channel.producer) || streamNameOf(channel)} has state that is out of sight, and cannot be saved. If it can, let it come in source, or after resumable.`,
  );
}

function refuseSideExit(channel: Channel, own: Set<Channel>): void {
  const consumer = consumerAt(channel);
  if (consumer !== undefined) {
    throw notResumable(
      `${streamNameOf(channel)} is read inside the steps, before their state can be restored. Use tap or tapAsync, and merge every branch into what steps gives.`,
    );
  }
  const isUnused = channel.finished || (channel.producer instanceof Outlet && channel.sink === undefined);
  if (!own.has(channel) && !isUnused && channel.sink === undefined)
    throw notResumable(
      `${streamNameOf(channel)} does not lead to what steps gives. Merge every branch into that.`,
    );
}

/** No save comes while a tail is read, so it may be anything that the next run can read again. */
function refuseOutside(stream: Channel, isTail = false): void {
  for (const [channel, sources] of pictureBehind(stream)) {
    const isEmpty = channel.finished && channel.heldItems.length === 0;
    const { fedBy } = channel.producer.nature;
    if (isTail ? fedBy === 'program' : sources.length === 0 && !isEmpty) throw fromOutside(channel);
  }
}

function refuseState(channel: Channel, place: string): void {
  const { holds, remembers } = channel.producer.nature;
  const isMoot = typeof remembers === 'object' ? remembers.isMoot === true : remembers === 'nothing';
  if (holds === 'state' || !isMoot)
    throw notResumable(
      `${streamNameOf(channel)} has state ${place}. Keep that in job.state, or use reduceBy.`,
    );
}

function fromOutside(channel: Channel): Error {
  const reader = channel.onward === undefined ? 'the steps' : streamNameOf(channel.onward);
  return notResumable(
    `${reader} would read a stream from outside the steps (${streamNameOf(channel)}), whose position cannot be saved. Let it be part of source. For a first value use prepend, and to stop the job, stop.`,
  );
}

function waitsForAnother(channel: Channel): Error {
  return notResumable(
    `values wait at ${streamNameOf(channel)} until another branch has ended, so no save could come. Join the branches with merge.`,
  );
}
