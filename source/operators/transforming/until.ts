import type { Fault } from '../../core/fault';
import { Trait } from '../../core/flag';
import { nameOf } from '../../core/names';
import { Transform } from '../../core/stage';
import { toSource } from '../../sources/to-stream';
import type { Inner, Observer, Subscribable } from '../../sources/types';
import { Lane, type LaneOwner } from '../../stages/lane';
import { filtered } from '../../stages/steps';
import { Timer } from '../../stages/timer';
import { Stream } from '../../stream/stream';
import { checkAmount, checkFunction, isSignal } from '../../support/arguments';
import { strathError } from '../../support/errors';
import { isYes } from '../../support/given';
import { onAbort } from '../../support/signal';

/**
 * Emits values until one fails `test`, and then ends.
 *
 * The value that failed is dropped.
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
  return new Stream(new WhileStage(this, test));
}

/**
 * Skips values until one fails `test`, and then emits that one and the rest.
 *
 * @example
 * _([1, 2, 9, 3]).dropWhile((n) => n < 5).toArray(console.log);
 * // => [ 9, 3 ]
 */
export function dropWhile<T>(this: Stream<T>, test: (value: T) => unknown): Stream<T> {
  checkFunction('dropWhile', 'test', test);
  return filtered('dropWhile', this, dropWhileStep, { test, hasBegun: false });
}

/**
 * Emits values until `notifier` fires, and then ends normally.
 *
 * `notifier` is an `AbortSignal`, a promise that resolves, or a stream that emits a value. If it fails, this
 * stream ends with that error. If it ends without a value, this stream goes on.
 *
 * Values that are still waiting in the source, such as an emitter's unread events, are dropped. To finish
 * those first, call `end()` on the source instead.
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
 * Ends the stream with a `TimeoutError` if the next item takes longer than `milliseconds`.
 *
 * Only the time spent waiting for the source counts, so a slow reader causes no time-out.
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

/** @compiled */
export function dropWhileStep<T>(
  value: T,
  state: { test: (value: T) => unknown; hasBegun: boolean },
): boolean {
  const { test } = state;
  return (state.hasBegun ||= !isYes(test(value), 'dropWhile'));
}

export class WhileStage<T> extends Transform<T> {
  constructor(
    source: Stream<T>,
    readonly callback: (value: T) => unknown,
  ) {
    super('takeWhile', source, Trait.Passive | Trait.Verbatim);
  }

  /** @compiled */
  override value(value: T): void {
    const { callback, output } = this;
    let goesOn;
    try {
      goesOn = isYes(callback(value), 'takeWhile');
    } catch (error) {
      output.fail(error, { value });
      return;
    }
    if (goesOn) output.send(value);
    else output.finish();
  }
}

class UntilStage<T> extends Transform<T> implements LaneOwner<unknown> {
  private readonly watcher = new Lane<unknown>(this);

  constructor(source: Stream<T>, notifier: Stream<unknown>) {
    super('takeUntil', source, Trait.Verbatim);
    this.watcher.read(notifier._outlet());
  }

  override produce(): void {
    if (this.watcher.input?.paused === true) this.watcher.input.resume();
    if (this.output.ready) super.produce();
  }

  received(): void {
    this.output.finish();
  }

  failed(fault: Fault): void {
    this.output.finishWith(fault);
  }

  closed(): void {
    // A notifier that ends without a value never fires.
  }
}

class TimeoutStage<T> extends Transform<T> {
  private readonly timer = new Timer(this.output);

  constructor(
    source: Stream<T>,
    private readonly milliseconds: number,
  ) {
    super('timeout', source, Trait.Verbatim | Trait.KeepsNothing);
  }

  override value(value: T): void {
    this.timer.close();
    super.value(value);
    this.output.run();
  }

  override error(fault: Fault): void {
    this.timer.close();
    super.error(fault);
    this.output.run();
  }

  /** The timer starts only once the source has had its chance, so a synchronous one never needs it. */
  override produce(): void {
    const { milliseconds, output } = this;
    super.produce();
    if (!output.ready || this.timer.isOpen) return;
    this.timer.start(milliseconds, () => {
      const message = `${nameOf(this)}: no item came within ${milliseconds} ms`;
      output.finishWith(strathError('TIMEOUT', message, { name: 'TimeoutError' }));
    });
  }

  override isSpent(): boolean {
    return true;
  }

  override stall(): void {
    this.timer.close();
    super.stall();
  }
}
