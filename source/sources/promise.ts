import type { FaultOrigin } from '../core/fault';
import type { Resource } from '../core/ownership';
import type { Description } from '../core/protocol';
import { sendOrFinish, Stage } from '../core/stage';
import { hasMethod, ignore } from '../support/guards';
import { markHandled } from '../support/protection';
import { defer } from '../support/schedule';

/** What the rejection of a promise that has yet to be opened is put down to. */
export const promiseOrigins = new WeakMap<object, FaultOrigin>();

/** Gives a promise's result a turn after it settles, so that no consumer runs inside its handlers. */
export class PromiseSource<T> extends Stage<T> implements Resource {
  private isSettled = false;

  constructor(
    private promise: PromiseLike<T> | undefined,
    /** What a rejection is put down to. */
    public blamed?: FaultOrigin,
  ) {
    super('promise');
    markHandled(promise);
    this.output.own(this);
  }

  /** A promise cannot be cancelled, so it leaves nothing open. */
  get isOpen(): boolean {
    return false;
  }

  /** A result that nobody has asked for yet may be a source that has to be closed. */
  close(): void {
    if (this.promise instanceof Promise && this.output.keeper?.isDirect === true) this.produce();
  }

  override produce(): void {
    const { output, promise } = this;
    if (promise === undefined) return;
    this.promise = undefined;
    const onRejected = (error: unknown): null =>
      this.settle(() => {
        output.fail(error, this.blamed ?? promiseOrigins.get(promise));
      });
    const onFulfilled = (value: T): null => {
      if (output.keeper !== undefined) output.guard(value);
      return this.settle(() => {
        sendOrFinish(output, value);
      });
    };
    try {
      const chained = promise.then(onFulfilled, onRejected);
      // A cancelled bluebird promise calls neither handler, only `finally`.
      if (!(chained instanceof Promise) && hasMethod(chained, 'finally'))
        chained.finally(() => this.settle(ignore));
    } catch (error) {
      onRejected(error);
    }
  }

  override describe(): Description {
    return { waitingFor: 'to settle' };
  }

  /** Gives `null`, which tells bluebird that no promise was forgotten. */
  private settle(send: () => void): null {
    if (this.isSettled) return null;
    this.isSettled = true;
    defer(() => {
      try {
        send();
      } finally {
        this.output.finish();
      }
    });
    return null;
  }
}
