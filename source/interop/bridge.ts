import type { Channel } from '../core/channel';
import { nameOf } from '../core/names';
import type { Sink } from '../core/protocol';
import { abandon } from '../core/release';
import { inputsOf, type Origin } from '../core/stage';
import { Scripted } from '../stages/scripted';
import { type Destination, openDestination } from './destination';

/**
 * Writes its source to one thing and reads another. Unlike the halves of a duplex stream these know
 * nothing of each other, so it ends when both are done, and releases both itself.
 */
export abstract class Bridge<In, Out> extends Scripted<Out> {
  private readonly feeder: Sink<In>;
  private destination: Destination | undefined = undefined;
  private writing: 'open' | 'full' | 'flushing' | 'done' = 'open';
  private hasReadAll = false;

  constructor(name: string, source: Origin<In>) {
    super(name, undefined);
    this.feeder = {
      input: undefined,
      output: this.output,
      name,
      value: (value) => {
        this.guard(() => {
          if (!this.write(this.destination as Destination, value) && this.writing === 'open') {
            this.writing = 'full';
            this.feeder.input?.pause();
          }
        });
      },
      error: (error) => {
        this.output.fail(error);
        this.holdBackErrors();
      },
      end: () => {
        this.writing = 'flushing';
        this.guard(() => this.destination?.end());
      },
    };
    source._outlet().attach(this.feeder);
  }

  // Through `push`, which tells a consumer's exception from the writable's own.

  override value(value: Out): void {
    this.push(null, value);
  }

  override error(error: unknown): void {
    this.push(error);
  }

  override end(): void {
    this.hasReadAll = true;
    this.finishIfDone();
  }

  override inputs(): Iterable<Channel> {
    return inputsOf([this.feeder, this]);
  }

  override dispose(): void {
    if (this.writing === 'done') this.destination?.leave();
    else this.destination?.abort(undefined);
  }

  /** Whether it wants more of its source, which is then what holds things up. */
  protected get isHungry(): boolean {
    return this.writing === 'open';
  }

  protected get isFull(): boolean {
    return this.writing === 'full' || this.writing === 'flushing';
  }

  protected connect(writable: unknown, readable: Origin<Out>): void {
    readable._outlet().attach(this);
    const stopWriting = this.stopWriting.bind(this);
    this.destination = openDestination(writable, {
      drained: () => {
        if (this.writing !== 'full') return;
        this.writing = 'open';
        this.output.run();
      },
      failed: (error) => {
        if (this.writing !== 'done') this.writeFailed(error);
        stopWriting();
      },
      closed: stopWriting,
      flushed: stopWriting,
    });
  }

  protected override proceed(): void {
    super.proceed();
    if (this.destination !== undefined && this.output.ready && this.isHungry) this.feeder.input?.resume();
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

  private guard(act: () => void): void {
    try {
      act();
    } catch (thrown) {
      this.caught(thrown);
      this.holdBackErrors();
    }
  }

  /** Errors fill no destination, so they are held back here. */
  protected holdBackErrors(): void {
    if (!this.output.ready) this.feeder.input?.pause();
  }

  private stopWriting(): void {
    if (this.writing === 'done') return;
    this.writing = 'done';
    if (this.feeder.input !== undefined) abandon(this.feeder.input, nameOf(this));
    this.finishIfDone();
  }

  private finishIfDone(): void {
    if (this.hasReadAll && this.writing === 'done') this.conclude();
  }
}
