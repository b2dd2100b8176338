import type { Channel } from '../core/channel';
import { isNil, type Nil } from '../core/nil';
import { asError, markLoud, strathError, warn } from '../support/errors';
import { isThenable } from '../support/guards';
import { throwLater } from '../support/schedule';
import { Forwarder } from './forwarder';

/** Sends an error, a value, or the end when the value is `nil`. */
export type Push<T> = (error?: unknown, value?: T | Nil) => void;

export function afterNil(action: string): Error {
  return strathError('AFTER_NIL', `Cannot ${action} after nil`);
}

/** Sends a value that came from the program, where `nil` means the end. */
export function sendOrFinish<T>(channel: Channel<T>, value: T | Nil): void {
  if (isNil(value)) channel.finish();
  else channel.send(value);
}

/**
 * A stage that the program drives through `push`. An exception from a consumer travels up through
 * the handler's call to `push`, and this class tells it from one of the handler's own.
 */
export class Scripted<In, Out = In> extends Forwarder<In, Out> {
  private hasEscaped = false;

  protected readonly push: Push<Out> = (error, value) => {
    try {
      if (!this.isOpen('write to stream')) return;
      if (error) this.output.fail(error);
      else sendOrFinish(this.output, value as Out);
    } catch (thrown) {
      throw this.escaping(thrown);
    }
  };

  /** Throws after the stage's own `nil`. Work that was overtaken by a release is merely ignored. */
  protected isOpen(action: string): boolean {
    if (!this.output.finished) return true;
    if (this.output.stopped) return false;
    throw afterNil(action);
  }

  protected escaping(thrown: unknown): unknown {
    this.hasEscaped = true;
    return thrown;
  }

  /** Takes what came out of a handler. Its own exception becomes an error item. */
  protected caught(thrown: unknown): void {
    const { hasEscaped, output } = this;
    this.hasEscaped = false;
    if (hasEscaped || (output.finished && !output.stopped)) {
      this.interrupted(thrown);
      throw thrown;
    }
    if (output.finished) warn(thrown);
    else output.fail(markLoud(asError(thrown)));
    this.recover();
  }

  /** Treats the rejection of an `async` handler as its throw. */
  protected watch(result: unknown): void {
    if (result === undefined || !isThenable(result)) return;
    result.then(undefined, (thrown: unknown) => {
      try {
        this.caught(thrown);
      } catch (escaped) {
        throwLater(escaped);
      }
    });
  }

  /** Goes on after the handler's own exception has been sent. */
  protected recover(): void {
    // The input simply keeps coming.
  }

  /** Someone else's exception has cut the handler short. */
  protected interrupted(_thrown: unknown): void {
    // The input simply keeps coming.
  }
}
