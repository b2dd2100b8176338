import { Stage } from '../core/stage';
import { sendOrFinish } from '../stages/scripted';
import { hasMethod, ignore, markHandled } from '../support/guards';
import { defer } from '../support/schedule';

/** Gives a promise's result a turn after it settles, so that no consumer runs inside its handlers. */
export class PromiseSource<T> extends Stage<T> {
  private isSettled = false;

  constructor(private promise: PromiseLike<T> | undefined) {
    super('promise');
    markHandled(promise);
  }

  override produce(): void {
    const { output, promise } = this;
    if (promise === undefined) return;
    this.promise = undefined;
    const onRejected = (error: unknown): null =>
      this.settle(() => {
        output.fail(error);
      });
    const onFulfilled = (value: T): null =>
      this.settle(() => {
        sendOrFinish(output, value);
      });
    try {
      const chained = promise.then(onFulfilled, onRejected);
      // A cancelled bluebird promise calls neither handler, only `finally`.
      if (!(chained instanceof Promise) && hasMethod(chained, 'finally'))
        chained.finally(() => this.settle(ignore));
    } catch (error) {
      onRejected(error);
    }
  }

  override isSpent(): boolean {
    return this.isSettled;
  }

  override waitingFor(): string {
    return 'to settle';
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
