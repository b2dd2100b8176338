import type { Channel } from '../core/channel';
import { cleanUp } from '../core/closing';
import { Note } from '../core/flag';
import { nameOf, streamNameOf } from '../core/names';
import type { Wait } from '../core/nature';
import type { Producer, Sink } from '../core/protocol';
import { placeholder, release } from '../core/release';
import { ThroughStage } from '../interop/duplex';
import { collectingStreams, type Stream } from '../stream/stream';
import { strathError } from '../support/errors';
import { Loans } from './loans';
import { type SegmentOwner, SourceSegment } from './source-segment';
import { channelsFrom, identityOf } from './survey';

/** The runs of a checkpoint's steps. There is only one, unless they hold values out of sight. */
export class Runs<T, U> {
  /** Reads the source. Its steps are made when it has an item, and the run before it is over. */
  segment: SourceSegment<T>;
  /** The segment whose steps are at work, if any. */
  running: SourceSegment<T> | undefined = undefined;
  private readonly loans: Loans;
  /** The streams that the last run has read, and the duplex streams that it has ended. */
  private used = new Map<object, Channel>();
  private usedDuplexes: unknown[] = [];

  constructor(
    private readonly owner: SegmentOwner<T> & Sink<U> & Producer,
    source: Stream<T>,
    private readonly build: (source: Stream<T>) => Stream<U>,
  ) {
    this.loans = new Loans(owner.output);
    this.segment = this.newSegment();
    source._outlet().attach(this.segment);
  }

  /** Makes the steps of the current segment. */
  start(): void {
    const { build, owner, segment } = this;
    this.running = segment;
    segment.output.detach();
    for (const channel of this.used.values()) outletOf(channel).note(Note.Untouched);
    const results = collectingStreams(segment.made, () => build(segment.stream))._outlet();
    results.attach(owner);
    segment.leadsTo(results);
    this.refuseUsed();
  }

  /** Called when the steps are about to get their first item. */
  begin(): void {
    this.refuseUsed();
    this.used.clear();
    this.usedDuplexes = [];
    cleanUp(() => this.loans.endUnwanted(), this.owner);
  }

  /** Leaves it to the steps to end the writables that they are using. */
  returnLoans(): void {
    if (this.running === this.segment) this.loans.handTo(this.segment);
  }

  /** Releases the parts of steps that could not be started, and that lead nowhere yet. */
  discard(error: unknown): void {
    const { first, last } = this.segment;
    const loose = [...channelsFrom([first], last)].filter(
      (channel) => channel !== last && channel.sink === undefined,
    );
    for (const channel of loose) release(channel, { by: this.owner.name, early: false, error });
  }

  /** Steps that have been given their end are cut off from the source, so a checkpoint around this one cannot see them. */
  *untilConcluded(): Wait {
    const { running } = this;
    while (running !== this.segment && running !== undefined && running === this.running) yield;
  }

  /** The operator that would cut a line or a record in two if the steps ended now. */
  findChunkSpanner(): string | undefined {
    const stage = this.segment.stages().find(({ nature }) => nature.spansChunks);
    return stage && nameOf(stage);
  }

  /** Gives the steps their end, and keeps the rest of the source for the next run. */
  end(): void {
    const { segment } = this;
    this.loans.takeFrom(segment);
    this.used = new Map([...segment.used].map((channel) => [identityOf(channel), channel]));
    this.usedDuplexes = duplexesOf(segment);
    this.segment = this.newSegment();
    segment.input?.replaceReader(this.segment);
    this.owner.output.disown(segment.stream);
    segment.end();
  }

  private newSegment(): SourceSegment<T> {
    const { output } = this.owner;
    const segment = new SourceSegment(this.owner);
    output.own(segment.stream);
    // Until there are steps, this lets the source's clean-ups find the consumer that must wait for them.
    segment.output.attach({ ...placeholder(), output });
    return segment;
  }

  private refuseUsed(): void {
    const { segment, used } = this;
    this.returnLoans();
    segment.noteStreams();
    const again =
      [...segment.used].find((channel) => used.has(identityOf(channel))) ??
      // Steps that read at once may be through with it already.
      [...used.values()].find((channel) => !outletOf(channel).has(Note.Untouched));
    if (again === undefined && !duplexesOf(segment).some((duplex) => this.usedDuplexes.includes(duplex)))
      return;
    const problem =
      again === undefined ? 'go through a stream that has ended' : `would read ${streamNameOf(again)} again`;
    const advice =
      'Make that stream inside steps, which runs afresh after each save, or read it before the checkpoint.';
    throw strathError('STEPS_USED', `${nameOf(this.owner)}: steps ${problem}. ${advice}`);
  }
}

function duplexesOf(segment: SourceSegment<unknown>): unknown[] {
  return segment.stages().flatMap((stage) => (stage instanceof ThroughStage ? [stage.writable] : []));
}

function outletOf(channel: Channel): Channel {
  return channel.stream?._outlet() ?? channel;
}
