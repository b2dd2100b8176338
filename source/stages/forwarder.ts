import type { Channel } from '../core/channel';
import { alreadyConsumed } from '../core/names';
import { Relay } from '../core/relay';
import { type Origin, Transform } from '../core/stage';

/** A stage that can hand its reader over to another stream, after whatever it has sent so far. */
export class Forwarder<In, Out = In> extends Transform<In, Out> {
  private pending: Origin<Out> | undefined = undefined;
  private comesBack = false;

  /** @compiled */
  override produce(): void {
    const { pending } = this;
    if (pending === undefined) {
      this.proceed();
      return;
    }
    this.pending = undefined;
    this.output.disown(pending);
    this.enter(pending._outlet(), this.comesBack);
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
    this.pending = this.output.own(inner);
    this.comesBack = comesBack;
    this.input?.pause();
    if (!this.output.finished) this.output.run();
  }

  protected enter(inner: Channel<Out>, comesBack: boolean): void {
    if (inner.available || inner === (this.input as Channel | undefined)) {
      Relay.enter(this.output, inner, comesBack);
    } else if (comesBack) {
      this.output.fail(alreadyConsumed(inner));
      this.output.run();
    } else {
      this.output.finishWith(alreadyConsumed(inner));
    }
  }
}
