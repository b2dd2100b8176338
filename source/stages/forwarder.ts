import type { Channel } from '../core/channel';
import { alreadyConsumed } from '../core/names';
import { Relay, type Share } from '../core/relay';
import { type Origin, Transform } from '../core/stage';

/** A stage that can hand its reader over to another stream, after whatever it has sent so far. */
export abstract class Forwarder<In, Out = In> extends Transform<In, Out> {
  private pending: Origin<Out> | undefined = undefined;
  private share: Share = 'rest';

  /** @compiled */
  override produce(): void {
    const { pending } = this;
    if (pending === undefined) {
      this.proceed();
      return;
    }
    this.pending = undefined;
    this.output.disown(pending);
    this.enter(pending._outlet(), this.share);
  }

  /** What `produce` does while there is nothing to hand over. */
  protected proceed(): void {
    this.input?.resume();
  }

  /** Reads `inner` to its end in this stage's place, then goes on unless that was the `rest`. */
  protected forward(inner: Origin<Out>, share: Share): void {
    if (this.output.ready) {
      this.enter(inner._outlet(), share);
      return;
    }
    this.pending = this.output.own(inner);
    this.share = share;
    this.input?.pause();
    if (!this.output.finished) this.output.run();
  }

  protected enter(inner: Channel<Out>, share: Share): void {
    if (inner.available || inner === (this.input as Channel | undefined)) {
      Relay.enter(this.output, inner, share);
    } else if (share !== 'rest') {
      this.output.fail(alreadyConsumed(inner));
      this.output.run();
    } else {
      this.output.finishWith(alreadyConsumed(inner));
    }
  }
}
