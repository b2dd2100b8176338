import { Fault } from '../../core/fault';
import { Trait } from '../../core/flag';
import { type Nature, STATELESS, type Wait } from '../../core/nature';
import { type Push, PushStage } from '../../stages/push-stage';
import { passing } from '../../stages/steps';
import { Stream } from '../../stream/stream';
import type { ErrorItem } from '../../support/error-item';
import { isThenable } from '../../support/guards';

/**
 * Calls `handle` for each error, and removes the error from the stream.
 *
 * `handle` can call `push(null, value)` to emit a value in its place, or `push(error)` to pass an error on.
 * If it throws, that error is emitted. It gets [fatal errors](../guide/errors.md#fatal-errors) too, so drop
 * only the errors that you expect.
 *
 * @example
 * _(['1', 'x']).map((text): unknown => JSON.parse(text)).errors((error, push) => push(null, 0)).toArray(console.log);
 * // => [ 1, 0 ]
 */
export function errors<T, U = never>(
  this: Stream<T>,
  handle: (error: ErrorItem, push: Push<T | U>) => unknown,
): Stream<T | U> {
  return handling<T | U>('errors', this, handle, false);
}

/**
 * Works like `errors`, but ends the stream after the first error.
 *
 * @example
 * _(['1', 'x', '3']).map((text): unknown => JSON.parse(text)).stopOnError(() => console.log('bad')).toArray(console.log);
 * // => bad
 * // => [ 1 ]
 */
export function stopOnError<T, U = never>(
  this: Stream<T>,
  handle: (error: ErrorItem, push: Push<T | U>) => unknown,
): Stream<T | U> {
  return handling<T | U>('stopOnError', this, handle, true);
}

type Handler<T> = (error: ErrorItem, push: Push<T>) => unknown;

function handling<T>(name: string, source: Stream<T>, handle: Handler<T>, stops: boolean): Stream<T> {
  const make = (_plan: unknown, from: Stream<unknown>): ErrorsStage<T> =>
    new ErrorsStage(name, from as Stream<T>, handle, stops);
  return passing(source, name, make) ?? new Stream(make(undefined, source));
}

class ErrorsStage<T> extends PushStage<T> {
  /** What the calls of an `async` handler gave, until they settle. */
  private readonly calls = new Set<unknown>();

  constructor(
    name: string,
    source: Stream<T>,
    private readonly handle: Handler<T>,
    private readonly stops: boolean,
  ) {
    super(name, source, Trait.Passive | Trait.Verbatim);
  }

  get nature(): Nature {
    return { ...STATELESS, errors: 'handles', holds: this.untilClear.bind(this) };
  }

  override error(fault: Fault): void {
    const { handle } = this;
    this.lastFault = fault;
    // An error that is pushed in this one's place, now or later, was caused by the same value.
    const push: Push<T> = (error, value) => {
      const isSame = error === fault.error;
      this.push(isSame ? fault : error && new Fault(error, fault.origin), value);
    };
    try {
      const result = handle(fault.error as Error, push);
      this.watch(result);
      if (isThenable(result)) this.remember(result);
    } catch (thrown) {
      this.caught(thrown, fault.origin);
    } finally {
      if (this.stops) this.output.finish();
    }
  }

  override isSpent(): boolean {
    return this.calls.size === 0;
  }

  private *untilClear(): Wait {
    for (const call of [...this.calls]) while (this.calls.has(call)) yield;
  }

  private remember(call: PromiseLike<unknown>): void {
    const forget = (): boolean => this.calls.delete(call);
    this.calls.add(call);
    call.then(forget, forget);
  }
}
