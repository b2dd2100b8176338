import type { Channel } from '../../core/channel';
import type { Fault } from '../../core/fault';
import { Trait } from '../../core/flag';
import { lingering } from '../../core/graph';
import type { Producer, Sink } from '../../core/protocol';
import { Transform } from '../../core/stage';
import { ThroughStage } from '../../interop/duplex';
import { Siphon } from '../../interop/siphon';
import { channelsFrom, consumerAt, isCutOff } from '../../stages/sweep';
import { Stream } from '../../stream/stream';

/** The checkpoint that a stretch belongs to. */
export interface StretchOwner<T> {
  /** Where the steps' results go. */
  readonly output: Channel;
  /** True while the source must not be read. */
  readonly isHolding: boolean;
  /** Called before a value goes into the steps. */
  admit(value: T): void;
  admitFault(fault: Fault): void;
  sourceEnded(): void;
}

/** The part of a checkpoint's source that one run of its steps gets. It is the stage that those read. */
export class Stretch<T> extends Transform<T> {
  /** Lets an abort reach into the steps, although `error` is overridden. */
  readonly passesErrors = true;
  readonly stream = new Stream<T>(this);
  /** The steps' channels as they were at the stretch's end. Set from then on. */
  private channels: Channel[] | undefined = undefined;
  /** The consumers within the steps, each with the stream that it reads. */
  private consumers: [Sink<never>, object][] = [];

  constructor(private readonly owner: StretchOwner<T>) {
    super('checkpoint input', undefined, Trait.Verbatim | Trait.KeepsNothing);
  }

  /** True once the steps have been given their end. */
  get hasEnded(): boolean {
    return this.channels !== undefined;
  }

  /** True if a branch of the steps that has a consumer of its own is still at work. */
  get isBusy(): boolean {
    return this.consumers.some(([{ input }, stream]) => input !== undefined || lingering.has(stream));
  }

  /** True if the steps have had their end, and none was released before it had done its work. */
  get isComplete(): boolean {
    return this.channels?.some(isCutOff) === false;
  }

  /** False if to end the steps here would cut a line or a record in two. */
  get isDivisible(): boolean {
    return !this.stages().some((stage) => 'spansChunks' in stage);
  }

  override value(value: T): void {
    this.owner.admit(value);
    this.output.send(value);
  }

  override error(fault: Fault): void {
    this.owner.admitFault(fault);
    this.output.fail(fault);
  }

  override end(): void {
    this.owner.sourceEnded();
    this.channels = this.survey();
    this.consumers = this.channels.flatMap((channel) => {
      const consumer = consumerAt(channel);
      return consumer === undefined ? [] : [[consumer, channel.stream ?? channel]];
    });
    super.end();
  }

  override produce(): void {
    if (!this.owner.isHolding) super.produce();
  }

  /** The stages of the steps that write to a target on the side. */
  siphons(): Siphon<unknown>[] {
    return this.stages().filter((stage) => stage instanceof Siphon);
  }

  /** The duplex streams that the steps write to, and will end. */
  duplexes(): unknown[] {
    return this.stages().flatMap((stage) => (stage instanceof ThroughStage ? [stage.writable] : []));
  }

  private stages(): Producer[] {
    return this.survey().map(({ producer }) => producer);
  }

  private survey(): Channel[] {
    const last = this.owner.output;
    return [...channelsFrom([this.output], last)].filter((channel) => channel !== last);
  }
}
