import type { Fault } from '../../core/fault';
import { Trait } from '../../core/flag';
import { fieldsAsMemory, type Nature, STATELESS } from '../../core/nature';
import { GUARDS } from '../../core/ownership';
import { Transform } from '../../core/stage';
import { toSource } from '../../sources/to-stream';
import type { Inner, Observer, Subscribable } from '../../sources/types';
import { Lane, type LaneOwner } from '../../stages/lane';
import { filtered } from '../../stages/steps';
import { Stream } from '../../stream/stream';
import { checkFunction, isSignal } from '../../support/arguments';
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
  const state = { test, hasBegun: false };
  return filtered('dropWhile', this, dropWhileStep, state, fieldsAsMemory(state, 'hasBegun'));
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

  get nature(): Nature {
    return STATELESS;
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

/** Reads a notifier, whose value goes nowhere, and so is not for a later stage to open or close. */
class Watcher extends Lane<unknown> {
  readonly keeper = GUARDS;
  readonly onlyWatches = true;
}

class UntilStage<T> extends Transform<T> implements LaneOwner<unknown> {
  private readonly watcher = new Watcher(this);

  constructor(source: Stream<T>, notifier: Stream<unknown>) {
    super('takeUntil', source, Trait.Verbatim);
    this.watcher.read(notifier._outlet());
  }

  get nature(): Nature {
    return STATELESS;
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
