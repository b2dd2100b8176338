import type { Channel } from '../core/channel';
import { isNotifier } from '../core/graph';
import type { Meter } from '../core/meter';
import type { Producer } from '../core/protocol';
import { relayOf } from '../explain/links';
import type { Calls } from './calls';
import type { ChannelMeter } from './channel-meter';
import type { Totals } from './registry';

/** What is known of one stage of a monitored stream: a stream, or a consumer. It outlasts their channels' links. */
export class Tally {
  readonly inputs = new Set<Tally>();
  readonly readers = new Set<Tally>();
  /** The channels that the engine uses for the stream. A consumer has none. */
  readonly meters = new Set<ChannelMeter>();
  /** The monitored channels that it reads. */
  readonly feeds = new Set<ChannelMeter>();
  values = 0;
  errors = 0;
  /** In milliseconds, both measured and estimated. */
  busy = 0;
  calls: Calls | undefined = undefined;
  /** True if its items only tell another stage when to act, so that nothing waits for them. */
  isAside = false;
  /** What the observers have been told. */
  told: Totals = { values: 0, errors: 0, retries: 0, busy: 0 };

  // For the profiler.
  /** The values that have come in or gone out since the window or the rest began. */
  traffic = 0;
  /** The time measured in this window. */
  recent = 0;
  /** The time for each value in the last window. */
  cost = 0;
  /** The time in which its code was seen to run, but for the longest stretch, which may be a pause of the process. */
  working = 0;
  longest = 0;

  constructor(
    /** For a consumer, only a name. */
    public subject: Pick<Producer, 'name' | 'label' | 'site' | 'trunk'>,
    readonly isConsumer: boolean,
    /** True if it was added after the first read. */
    readonly isLate: boolean,
  ) {}

  get isOver(): boolean {
    for (const meter of this.isConsumer ? this.feeds : this.meters) if (!meter.isOver) return false;
    return true;
  }

  /** The stage whose inner stream is being read through this one's relay, or else this one. */
  get supplier(): Tally {
    for (const { channel, tally } of this.feeds)
      if (relayOf(channel) !== undefined) return (tally as Tally).supplier;
    return this;
  }

  leadsTo(reader: Tally): void {
    this.readers.add(reader);
    reader.inputs.add(this);
  }

  /** The stage to which a wait is put down as things stand, if this one is wanted and waits for no input. */
  culprit(): Tally | undefined {
    if (this.isConsumer) return this.holdsBack() ? this : undefined;
    if (this.isAside || !this.isWanted()) return undefined;
    const { trunk } = this.subject;
    if (trunk !== undefined) {
      // A branch does no work, but its siblings may be inner streams, as those of `demux` are.
      const blocker = trunk.input?.paused === true ? trunk.blockers()[0] : undefined;
      return blocker === undefined || blocker.meter !== undefined ? undefined : (readerOf(blocker) ?? this);
    }
    for (const { channel } of this.feeds) if (isFlowing(channel) && !isNotifier(channel)) return undefined;
    return this;
  }

  private isWanted(): boolean {
    for (const { channel, sends } of this.meters)
      if (sends && isFlowing(channel) && !channel.destroyed) return true;
    return false;
  }

  /** A pipe to another stream only passes on what that one wants. */
  private holdsBack(): boolean {
    for (const { channel } of this.feeds) {
      const isGone = channel.ended || channel.destroyed || (!channel.taken && channel.leftBy !== undefined);
      if (channel.paused && !isGone && channel.onward?.paused !== true) return true;
    }
    return false;
  }
}

/** A channel stands aside, paused, while an inner stream supplies its items. */
function isFlowing(channel: Channel): boolean {
  return !(relayOf(channel) ?? channel).paused;
}

/** The monitored stage that reads an inner stream. */
function readerOf(inner: Channel): Tally | undefined {
  const passed = new Set([inner]);
  for (const { meter, onward } of passed) {
    if (meter !== undefined) return (meter as Meter & Pick<ChannelMeter, 'tally'>).tally;
    if (onward !== undefined) passed.add(onward);
  }
  return undefined;
}
