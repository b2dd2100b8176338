import { running } from '../core/context';
import { Fault, type FaultOrigin } from '../core/fault';
import { nameOf } from '../core/names';
import { isNil, type Nil } from '../core/nil';
import { afterNil } from '../core/stage';
import { attempt } from '../support/errors';
import { isThenable } from '../support/guards';
import { throwLater } from '../support/schedule';
import { warnOfLateError } from '../support/warnings';
import { Forwarder } from './forwarder';

/** Emits an error or a value. `push(null, _.nil)` ends the stream. */
export type Push<T> = (error?: unknown, value?: T | Nil) => void;

/**
 * A stage that the program drives through `push`. An exception from a consumer travels up through
 * the handler's call to `push`, and this class tells it from one of the handler's own.
 */
export abstract class PushStage<In, Out = In> extends Forwarder<In, Out> {
  /** The last error that came in. If the handler pushes it on, it keeps what is known about it. */
  protected lastFault: Fault | undefined = undefined;
  private hasEscaped = false;

  protected readonly push: Push<Out> = (error, value) => {
    running.context = undefined;
    try {
      if (!this.accepts('write to stream')) this.output.discard(value);
      else if (error) this.output.fail(error === this.lastFault?.error ? this.lastFault : error);
      else if (isNil(value)) this.output.finish();
      else this.output.send(value as Out);
    } catch (thrown) {
      throw this.escaping(thrown);
    }
  };

  /** Throws after the stage's own `nil`. Work that was overtaken by a release is merely ignored. */
  protected accepts(action: string): boolean {
    if (!this.output.finished) return true;
    if (this.output.stopped) return false;
    throw afterNil(action);
  }

  protected escaping(thrown: unknown): unknown {
    this.hasEscaped = true;
    return thrown;
  }

  /** Takes what came out of a handler. Its own exception becomes an error item, caused by `origin` if given. */
  protected caught(thrown: unknown, origin?: FaultOrigin): void {
    const { hasEscaped, lastFault, output } = this;
    this.hasEscaped = false;
    if (hasEscaped || (output.finished && !output.stopped)) {
      this.interrupted(thrown);
      throw thrown;
    }
    const rethrown = thrown === lastFault?.error ? lastFault : undefined;
    if (output.finished) warnOfLateError(nameOf(this), thrown);
    this.recover(new Fault(thrown, rethrown?.origin ?? origin, rethrown?.isFatal, true));
  }

  /** Treats the rejection of an `async` handler as its throw. */
  protected watch(result: unknown, origin?: FaultOrigin): void {
    if (!isThenable(result)) return;
    const { lastFault, output } = this;
    result.then(undefined, (thrown: unknown) => {
      // After the end, there is no stream left for the error to travel on.
      if (output.finished && !this.hasEscaped) warnOfLateError(nameOf(this), thrown);
      else attempt(this.caught.bind(this, thrown, origin ?? lastFault?.origin), throwLater);
    });
  }

  /** Sends the handler's own exception, and goes on as the stage should after one. */
  protected recover(fault: Fault): void {
    this.output.fail(fault);
  }

  /** Someone else's exception has cut the handler short. */
  protected interrupted(_thrown: unknown): void {
    // The input simply keeps coming.
  }
}
