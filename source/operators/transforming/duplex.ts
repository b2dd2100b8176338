import type { Channel } from '../../core/channel';
import { nil } from '../../core/nil';
import type { Release, Sink } from '../../core/protocol';
import { inputsOf } from '../../core/stage';
import { type Destination, openDestination } from '../../interop/destination';
import { toStream } from '../../sources/to-stream';
import type { Source } from '../../sources/types';
import { Scripted } from '../../stages/scripted';
import { Stream } from '../../stream/stream';
import { asError } from '../../support/errors';
import { defer } from '../../support/schedule';

/** Writes the source's values to `writable` and reads `readable`. The source's errors go around. */
export function throughDuplex<Out>(
  source: Stream<unknown>,
  writable: unknown,
  readable: unknown,
): Stream<Out> {
  return new Stream(new DuplexStage<Out>(source, writable, readable));
}

class DuplexStage<Out> extends Scripted<Out> {
  private readonly feeder: Sink<unknown>;
  private readonly destination: Destination;
  private readonly isPair: boolean;
  private failure: unknown = undefined;
  private isFull = false;
  private hasStarted = false;
  private isEarly = true;

  constructor(source: Stream<unknown>, writable: unknown, readable: unknown) {
    super('through', undefined);
    const { output } = this;
    this.feeder = {
      input: undefined,
      output,
      value: (value) => {
        this.write(value);
      },
      error: (error) => {
        output.fail(error);
        // Errors fill no destination, so they are held back here.
        if (!output.ready) this.feeder.input?.pause();
      },
      end: () => {
        this.write(nil);
      },
    };
    source._outlet().attach(this.feeder);
    toStream(readable as Source<Out>)
      ._outlet()
      .attach(this);
    this.isPair = writable !== readable;
    // A duplex's failures show on its readable side, and so does its closing. A pair's may not.
    this.destination = openDestination(writable, {
      ...(this.isPair && { failed: this.writeFailed.bind(this) }),
      drained: () => {
        this.isFull = false;
        this.feed();
      },
    });
    // As with `pipe`, a program has the rest of this turn to fork or observe the source.
    defer(() => {
      this.isEarly = false;
      if (output.ready) this.feed();
    });
  }

  // Through `push`, which tells a consumer's exception from the target's own.

  override value(value: Out): void {
    this.push(null, value);
  }

  override error(error: unknown): void {
    this.push(error);
  }

  override end(): void {
    this.push(null, nil);
  }

  override inputs(): Iterable<Channel> {
    return inputsOf([this.feeder, this]);
  }

  override inlet(): undefined {
    return undefined;
  }

  override dispose(release?: Release): void {
    if (this.isPair && release !== undefined) this.destination.abort(release.error);
    else this.destination.leave();
  }

  override waitingFor(): string | undefined {
    if (this.isEarly) return 'to start, on the next turn';
    return this.isFull && this.input?.producer.isWrittenByHand !== true
      ? 'to have its target drain'
      : undefined;
  }

  protected override proceed(): void {
    this.hasStarted = true;
    super.proceed();
    if (this.failure !== undefined) this.writeFailed(this.failure);
    else if (this.output.ready) this.feed();
  }

  /** The readable side gets a turn to give what it has, and to end or fail by itself. */
  private writeFailed(error: unknown): void {
    this.failure = asError(error);
    defer(() => {
      if (this.output.ready) this.output.finishWith(error);
    });
  }

  private feed(): void {
    const { input } = this.feeder;
    if (this.hasStarted && !this.isEarly && !this.isFull && input?.paused === true) input.resume();
  }

  private write(value: unknown): void {
    try {
      if (value === nil) this.destination.end();
      else this.isFull = !this.destination.write(value);
    } catch (thrown) {
      this.caught(thrown);
    }
    if (this.isFull) this.feeder.input?.pause();
  }
}
