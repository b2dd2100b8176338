import type { Channel } from '../../core/channel';
import { nameOf } from '../../core/names';
import { nil } from '../../core/nil';
import type { Sink } from '../../core/protocol';
import { inputsOf, Transform } from '../../core/stage';
import { toSource } from '../../sources/to-stream';
import type { Inner, Observer, Subscribable } from '../../sources/types';
import { Timed } from '../../stages/timed';
import { Stream } from '../../stream/stream';
import { checkAmount, checkFunction, isSignal } from '../../support/arguments';
import { strathError } from '../../support/errors';
import { ignore } from '../../support/guards';
import { onAbort } from '../../support/signal';
import { filtered } from './filter';
import { mapped } from './map';

/**
 * Gives the values up to the first that fails `test`, which is dropped, and ends.
 *
 * @example
 * _([1, 2, 9, 3]).takeWhile((n) => n < 5).toArray(console.log);
 * // => [ 1, 2 ]
 */
export function takeWhile<T, Kept extends T>(
  this: Stream<T>,
  test: (value: T) => value is Kept,
): Stream<Kept>;
export function takeWhile<T>(this: Stream<T>, test: (value: T) => unknown): Stream<T>;
export function takeWhile<T>(this: Stream<T>, test: (value: T) => unknown): Stream<T> {
  checkFunction('takeWhile', 'test', test);
  return mapped<T, T>('takeWhile', this, (value) => (test(value) ? value : nil));
}

/**
 * Skips the values before the first that fails `test`.
 *
 * @example
 * _([1, 2, 9, 3]).dropWhile((n) => n < 5).toArray(console.log);
 * // => [ 9, 3 ]
 */
export function dropWhile<T>(this: Stream<T>, test: (value: T) => unknown): Stream<T> {
  checkFunction('dropWhile', 'test', test);
  let hasBegun = false;
  return filtered('dropWhile', this, (value) => (hasBegun ||= !test(value)));
}

/**
 * Ends when `notifier`, a stream, a promise or a signal, gives a value, resolves or fires. If it fails,
 * the stream gives that error and ends; if it ends without a value, the stream goes on.
 *
 * @example
 * const [words, stop] = [_<string>(), new AbortController()];
 * words.takeUntil(stop.signal).toArray(console.log);
 * words.write('in time');
 * stop.abort();
 * // => [ 'in time' ]
 */
export function takeUntil<T>(this: Stream<T>, notifier: Inner<unknown> | AbortSignal): Stream<T> {
  const source = isSignal(notifier) ? firingOf(notifier) : notifier;
  return new Stream(new UntilStage(this, toSource('takeUntil', 'notifier', source)));
}

/**
 * Gives a `TimeoutError` and ends if an item has been wanted for `milliseconds` and has not come. The
 * time that a slow reader takes does not count.
 *
 * @example
 * await _().timeout(10).toArray().catch((error: Error) => console.log(error.message));
 * // => timeout: no item came within 10 ms
 */
export function timeout<T>(this: Stream<T>, milliseconds: number): Stream<T> {
  checkAmount('timeout', 'milliseconds', milliseconds);
  return milliseconds === Infinity ? this : new Stream(new TimeoutStage(this, milliseconds));
}

function firingOf(signal: AbortSignal): Subscribable<unknown> {
  return {
    subscribe: ({ next }: Partial<Observer<unknown>>) => ({
      unsubscribe: onAbort(signal, next as () => void),
    }),
  };
}

class UntilStage<T> extends Transform<T> {
  private readonly watcher: Sink<unknown> = {
    input: undefined,
    output: this.output,
    value: this.output.finish.bind(this.output),
    error: this.output.finishWith.bind(this.output),
    end: ignore,
  };

  constructor(source: Stream<T>, notifier: Stream<unknown>) {
    super('takeUntil', source);
    notifier._outlet().attach(this.watcher);
  }

  override produce(): void {
    if (this.watcher.input?.paused === true) this.watcher.input.resume();
    if (this.output.ready) super.produce();
  }

  override inputs(): Iterable<Channel> {
    return inputsOf([this, this.watcher]);
  }
}

class TimeoutStage<T> extends Timed<T> {
  constructor(
    source: Stream<T>,
    private readonly milliseconds: number,
  ) {
    super('timeout', source);
  }

  override value(value: T): void {
    this.stopTimer();
    super.value(value);
    this.output.run();
  }

  override error(error: unknown): void {
    this.stopTimer();
    super.error(error);
    this.output.run();
  }

  /** The timer starts only once the source has had its chance, so a synchronous one never needs it. */
  override produce(): void {
    const { milliseconds, output } = this;
    super.produce();
    if (!output.ready || this.isTiming) return;
    this.startTimer(milliseconds, () => {
      const message = `${nameOf(this)}: no item came within ${milliseconds} ms`;
      output.finishWith(strathError('TIMEOUT', message, { name: 'TimeoutError' }));
    });
  }

  override stall(): void {
    this.stopTimer();
    super.stall();
  }
}
