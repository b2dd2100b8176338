import type { Channel } from '../core/channel';
import type { Fault } from '../core/fault';
import { Trait } from '../core/flag';
import { isNotifier } from '../core/graph';
import { type Nature, STATELESS } from '../core/nature';
import type { Producer } from '../core/protocol';
import { Transform } from '../core/stage';
import { Stream } from '../stream/stream';
import type { Span } from './drain-tracker';
import { Ending, type Picture, pictureBehind } from './ending';
import { channelsFrom, channelsOfSteps, identityOf } from './survey';

/** The checkpoint that a segment belongs to. */
export interface SegmentOwner<T> {
  /** Where the steps' results go. */
  readonly output: Channel;
  /** True while the source must not be read. */
  readonly isHolding: boolean;
  /** Called when a segment has its first item. Says whether its steps are ready for that. */
  prepare(): boolean;
  /** Called before a value goes into the steps. */
  admit(value: T): void;
  admitFault(fault: Fault): void;
  sourceEnded(): void;
}

/** The part of a checkpoint's source that one run of its steps gets. It is the stage that those read. */
export class SourceSegment<T> extends Transform<T> implements Span {
  readonly stream = new Stream<T>(this);
  readonly first = this.output;
  readonly last: Channel;
  readonly standing = new Set<object>();
  /** All the streams that the steps have had from their start. */
  readonly streams = new Set<object>();
  /** A channel of each of those whose items they read. */
  readonly read = new Set<Channel>();
  /** The same, with those that are out of sight. */
  readonly used = new Set<Channel>();
  /** The streams that were made with the steps. No walk finds one that is between two generators. */
  readonly made: Stream<unknown>[] = [];
  /** Set once the steps have been given their end. */
  ending: Ending | undefined = undefined;
  private readonly behind: Picture[] = [];
  /** The last channel of the steps. */
  private results: Channel | undefined = undefined;
  private hasBegun = false;

  constructor(private readonly owner: SegmentOwner<T>) {
    super('checkpoint input', undefined, Trait.Verbatim);
    this.last = owner.output;
  }

  get nature(): Nature {
    return STATELESS;
  }

  /** @compiled */
  override value(value: T): void {
    if (!this.hasBegun && !this.begin(value)) return;
    this.owner.admit(value);
    this.output.send(value);
  }

  override error(fault: Fault): void {
    if (!this.hasBegun && !this.begin(fault)) return;
    this.owner.admitFault(fault);
    this.output.fail(fault);
  }

  override end(): void {
    this.owner.sourceEnded();
    const results = this.results?.stream?._outlet();
    this.ending = new Ending(
      this,
      this.read,
      results === undefined ? this.behind : [...this.behind, pictureBehind(results, this.first)],
    );
    super.end();
  }

  override produce(): void {
    if (!this.owner.isHolding) super.produce();
  }

  /** For a segment that has no steps, as the source has ended before it had an item. */
  endUnread(): void {
    this.output.finish();
    this.output.resume();
  }

  /** Is told what the steps have made of this stage's stream. */
  leadsTo(results: Channel): void {
    this.results = results;
    this.behind.push(pictureBehind(results, this.first));
  }

  /** Notes the streams that the steps have now. */
  noteStreams(): void {
    const { first, last } = this;
    const inSight = channelsOfSteps(first, last);
    const made = this.made.map((stream) => stream._channel);
    for (const channel of [...inSight, ...made]) this.streams.add(identityOf(channel));
    for (const channel of withoutNotifiers(inSight)) this.read.add(channel);
    for (const channel of withoutNotifiers(channelsOfSteps(first, last, made))) this.used.add(channel);
  }

  /** The stages of the steps. */
  stages(): Producer[] {
    return [...channelsOfSteps(this.first, this.last)].map(({ producer }) => producer);
  }

  /** The first item waits until the steps ask for it, as they may open other streams on the way. */
  private begin(item: T | Fault): boolean {
    this.hasBegun = this.owner.prepare();
    if (this.hasBegun) {
      const fed = channelsFrom([this.first], this.last);
      const others = [...channelsOfSteps(this.first, this.last)].filter((channel) => !fed.has(channel));
      // A redirect gives a stream new channels. One that is fed shares its stream with the stage that waits for it.
      for (const channel of others) this.standing.add(channel).add(identityOf(channel));
      for (const channel of fed) this.standing.delete(identityOf(channel));
    } else {
      this.input?.pause();
      this.input?.putBack(item);
    }
    return this.hasBegun;
  }
}

/** Leaves out the streams that only tell a stage when to act. */
function withoutNotifiers(channels: Set<Channel>): Channel[] {
  const notifiers = new Set([...channels].filter(isNotifier));
  for (const notifier of notifiers) for (const input of notifier.inputs()) notifiers.add(input);
  return [...channels].filter((channel) => !notifiers.has(channel));
}
