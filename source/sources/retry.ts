import { cancel } from '../core/release';
import { type RetryOptions, type RetryPolicy, toRetryPolicy } from '../stages/retry-policy';
import { Timed } from '../stages/timed';
import { Stream } from '../stream/stream';
import { checkFunction, checkOptions } from '../support/arguments';
import { defer } from './simple';
import type { Source } from './types';

/**
 * Reads the source that `factory` gives on first demand. At an error, cancels it and calls `factory`
 * again, so values come again unless the new source goes on where the last stopped. An error that is not
 * retried passes, and its source is read on. Options as `mapAsync`'s `retry`.
 *
 * @example
 * let calls = 0;
 * const connect = async () => (++calls < 3 ? Promise.reject(new Error('refused')) : 'connected');
 * console.log(await _.retry(connect, { attempts: 5, delay: 1 }).toArray(), calls);
 * // => [ 'connected' ] 3
 */
export function retry<T>(factory: () => Source<T>, options: RetryOptions = {}): Stream<T> {
  checkFunction('retry', 'factory', factory);
  checkOptions('retry', options);
  return new Stream(new RetrySource(factory, toRetryPolicy('retry', options)));
}

class RetrySource<T> extends Timed<T> {
  private attempts = 0;

  constructor(
    private readonly factory: () => Source<T>,
    private readonly policy: RetryPolicy,
  ) {
    super('retry', undefined);
  }

  override error(error: unknown): void {
    let delay;
    try {
      delay = this.policy(error, this.attempts);
    } catch (fromPolicy) {
      error = fromPolicy;
    }
    if (delay === undefined) {
      this.output.fail(error);
      return;
    }
    this.startTimer(delay, this.output.run.bind(this.output));
    cancel(this, this.name);
  }

  override produce(): void {
    if (this.isTiming) return;
    if (this.input === undefined) {
      this.attempts++;
      defer(this.factory)._outlet().attach(this);
    }
    super.produce();
  }

  override inlet(): undefined {
    return undefined;
  }

  override waitingFor(): string | undefined {
    return this.isTiming ? 'to try again' : undefined;
  }
}
