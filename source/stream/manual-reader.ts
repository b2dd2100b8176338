import type { Channel } from '../core/channel';
import type { Fault } from '../core/fault';
import type { Description, Sink } from '../core/protocol';
import { soon } from '../support/schedule';
import type { Hub } from './hub';
import type { NullEmitter } from './null-emitter';

/** What a manual reader needs of its stream. */
type Readable = NullEmitter & { readonly ended: boolean; _report(error: unknown): void };

/** Reads for `read()`. The value that it has asked for waits in the channel, so nothing is lost. */
export class ManualReader<T> implements Sink<T> {
  input: Channel<T> | undefined = undefined;
  readonly reportsErrors = true;
  readonly handsOn = true;
  private taken: [T] | undefined = undefined;
  private isTaking = false;
  /** True if the value that waits came before there was a `data` listener to hear of it. */
  private isUnheard = false;

  private constructor(
    private readonly stream: Readable,
    private readonly hub: Hub<T>,
  ) {}

  static read<T>(stream: Readable, hub: Hub<T>, size: number | undefined): T | null {
    const { output } = hub;
    const flowsAlready = size === 0 && hub.byHand === 'flow' && stream.listenerCount('readable') === 0;
    const isWanted = !(output.sink instanceof ManualReader) && !stream.ended && !flowsAlready;
    if (isWanted && output.available) output.attach(new ManualReader(stream, hub));
    return output.sink instanceof ManualReader ? (output.sink as ManualReader<T>).read(size) : null;
  }

  /** Sets the stream flowing. */
  static flow<T>(hub: Hub<T>): void {
    const { sink } = hub.output;
    if (sink instanceof ManualReader && sink.givesWay) sink.leave();
    hub.drive('flow');
  }

  /** As in Node, `read()` gives way to any other way of reading unless `readable` is listened for. */
  get givesWay(): boolean {
    return this.stream.listenerCount('readable') === 0;
  }

  value(value: T): void {
    this.input?.pause();
    if (this.isTaking) {
      this.taken = [value];
      return;
    }
    this.isUnheard ||= !this.hub.lifecycle.emitsData;
    this.input?.putBack(value);
    this.announce();
  }

  error(fault: Fault): void {
    this.stream._report(fault.error);
  }

  end(): void {
    this.announce();
  }

  describe(): Description {
    return { name: 'read', waitingFor: 'to be called again' };
  }

  private read(size: number | undefined): T | null {
    this.isTaking = size !== 0;
    this.input?.resume();
    const [value = null] = this.taken ?? [];
    if (this.taken !== undefined) this.isUnheard = false;
    this.isTaking = false;
    this.taken = undefined;
    return value;
  }

  private leave(): void {
    const { hub, input, isUnheard } = this;
    const waiting = input?.heldItems.length === 0 ? [] : [this.read(undefined)];
    this.input?.detach();
    if (isUnheard) for (const value of waiting) hub.lifecycle.value(value);
  }

  private announce(): void {
    soon(() => this.stream.emit('readable'));
  }
}
