import type { Channel } from '../core/channel';
import { alreadyConsumed } from '../core/names';
import type { Producer } from '../core/protocol';
import { Relay } from '../core/relay';
import { abandonInputs } from '../core/release';
import { type Origin, Transform } from '../core/stage';

/** A stage that can hand its reader over to another stream, after whatever it has sent so far. */
export class Forwarder<In, Out = In> extends Transform<In, Out> {
  private pending: Origin<Out> | undefined = undefined;
  private comesBack = false;

  override produce(): void {
    const { pending } = this;
    if (pending === undefined) {
      this.proceed();
      return;
    }
    this.pending = undefined;
    this.enter(pending._outlet(), this.comesBack);
  }

  override inputs(): Iterable<Channel> {
    return withWaiting(super.inputs(), this.pending);
  }

  /** What `produce` does while there is nothing to hand over. */
  protected proceed(): void {
    this.input?.resume();
  }

  /** Reads `inner` to its end in this stage's place, then goes on if it `comesBack`. */
  protected forward(inner: Origin<Out>, comesBack: boolean): void {
    if (this.output.ready) {
      this.enter(inner._outlet(), comesBack);
      return;
    }
    this.pending = inner;
    this.comesBack = comesBack;
    this.input?.pause();
    if (this.output.finished) abandonWaiting(inner, this);
    else this.output.run();
  }

  protected enter(inner: Channel<Out>, comesBack: boolean): void {
    if (inner.available || inner === (this.input as Channel | undefined)) {
      Relay.enter(this.output, inner, comesBack);
      return;
    }
    this.output.fail(alreadyConsumed(inner));
    if (comesBack) this.output.run();
    else this.output.finish();
  }
}

/** Adds a stream that was handed over but not opened, unless somebody else has begun to read it. */
export function withWaiting(
  inputs: Iterable<Channel>,
  waiting: Origin<unknown> | undefined,
): Iterable<Channel> {
  const outlet = waiting?._outlet();
  return outlet?.available === true ? [...inputs, outlet] : inputs;
}

/** Releases a stream that reached a stage too late to be opened. */
export function abandonWaiting(waiting: Origin<unknown>, producer: Producer): void {
  abandonInputs(withWaiting([], waiting), producer);
}
