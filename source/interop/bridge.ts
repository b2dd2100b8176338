import type { Channel } from '../core/channel';
import type { Fault } from '../core/fault';
import { Trait } from '../core/flag';
import { nameOf } from '../core/names';
import { type Nature, OUT_OF_SIGHT } from '../core/nature';
import type { Release, Resource } from '../core/ownership';
import { abandon } from '../core/release';
import type { Origin } from '../core/stage';
import { Lane, type LaneOwner } from '../stages/lane';
import { PushStage } from '../stages/push-stage';
import { type Destination, openDestination } from './destination';

/**
 * Writes its source to one thing and reads another, while the source's errors go around. It ends when both
 * sides are done, and releases both.
 */
export abstract class Bridge<In, Out> extends PushStage<Out> implements LaneOwner<In>, Resource {
  protected destination: Destination | undefined = undefined;
  /** Set while the readable's last item is an error, which it may be dying of. */
  protected lastError: unknown = undefined;
  private readonly feeder = new Lane<In>(this);
  private writing: 'open' | 'full' | 'flushing' | 'done' = 'open';
  private hasReadAll = false;
  private target: { readonly errored?: unknown } | undefined = undefined;

  constructor(name: string, source: Origin<In>, traits: number = Trait.None) {
    super(name, undefined, traits);
    this.feeder.read(source._outlet());
    this.output.own(this);
  }

  get nature(): Nature {
    return OUT_OF_SIGHT;
  }

  get isOpen(): boolean {
    return this.destination !== undefined;
  }

  // From the source.

  received(value: In): void {
    try {
      if (this.write(this.destination as Destination, value) || this.writing !== 'open') return;
      this.writing = 'full';
      this.feeder.input?.pause();
    } catch (thrown) {
      this.caught(thrown, { value });
      this.holdBackErrors();
    }
  }

  failed(fault: Fault): void {
    this.output.fail(fault);
    this.holdBackErrors();
  }

  closed(): void {
    this.writing = 'flushing';
    try {
      this.destination?.end();
    } catch (thrown) {
      this.caught(thrown);
    }
  }

  // From the readable side. Through `push`, which tells a consumer's exception from the writable's own.

  override value(value: Out): void {
    this.lastError = undefined;
    this.push(null, value);
  }

  override error(fault: Fault): void {
    this.lastError = fault.error;
    this.push(fault);
  }

  override end(): void {
    this.hasReadAll = true;
    this.finishIfDone();
  }

  override inlet(): Channel | undefined {
    return undefined;
  }

  close(cause?: Release): unknown {
    if (this.writing !== 'done') return this.destination?.abort(cause?.error);
    this.destination?.leave();
    return undefined;
  }

  /** True if it wants more of its source, which is then what holds things up. */
  protected get isHungry(): boolean {
    return this.writing === 'open';
  }

  protected get isFull(): boolean {
    return this.writing === 'full' || this.writing === 'flushing';
  }

  /** `isDuplex` says that the two are sides of one stream, whose failures show on the readable side. */
  protected connect(writable: unknown, readable: Origin<Out>, isDuplex = false): void {
    readable._outlet().attach(this);
    this.target = writable as object;
    const stopWriting = this.stopWriting.bind(this, undefined);
    const failed = (error: unknown): void => {
      if (this.writing !== 'done') this.writeFailed(error);
      this.stopWriting(error);
    };
    this.destination = openDestination(writable, {
      drained: () => {
        if (this.writing !== 'full') return;
        this.writing = 'open';
        this.drained();
      },
      failed: isDuplex ? undefined : failed,
      closed: stopWriting,
      flushed: stopWriting,
    });
  }

  protected override proceed(): void {
    super.proceed();
    if (this.output.ready) this.feed();
  }

  /** The writable side has room again. */
  protected drained(): void {
    this.output.run();
  }

  protected feed(): void {
    const { input } = this.feeder;
    if (this.destination !== undefined && this.isHungry && input?.paused === true) input.resume();
  }

  /** Says whether there is room for more. */
  protected write(destination: Destination, value: In): boolean {
    return destination.write(value);
  }

  protected abstract writeFailed(error: unknown): void;

  /** Both halves are done. */
  protected conclude(): void {
    this.output.finish();
  }

  /** Errors fill no destination, so they are held back here. */
  protected holdBackErrors(): void {
    if (!this.output.ready) this.feeder.input?.pause();
  }

  /** Lets the source go, with the error that has killed the target, if one has. */
  protected stopWriting(error: unknown = this.target?.errored ?? this.lastError): void {
    if (this.writing === 'done') return;
    this.writing = 'done';
    if (this.feeder.input !== undefined) abandon(this.feeder.input, nameOf(this), error);
    this.finishIfDone();
  }

  private finishIfDone(): void {
    if (this.hasReadAll && this.writing === 'done') this.conclude();
  }
}
