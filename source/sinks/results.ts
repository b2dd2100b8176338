import type { Fault } from '../core/fault';
import type { StepPlan } from '../plans/step-plan';
import type { Single } from '../stream/marked';
import type { Stream } from '../stream/stream';
import { strathError } from '../support/errors';
import type { OnlyUntyped } from '../support/guards';
import { isCallback, signalOf, type SignalOptions, Terminal } from './terminal';

/**
 * Reads the whole stream into an array.
 *
 * With no callback it returns a promise, which rejects at the first error. With a callback, the first error
 * stops the stream and is emitted as an `error` event, or thrown if there is no listener.
 *
 * @twin callback
 * @example
 * _([1, 2]).toArray(console.log);
 * // => [ 1, 2 ]
 * console.log(await _([3]).toArray());
 * // => [ 3 ]
 */
export function toArray<T>(this: Stream<T>, callback: (values: T[]) => unknown): void;
export function toArray<T>(this: Stream<T>, options?: SignalOptions): Promise<T[]>;
export function toArray<T>(
  this: Stream<T>,
  given?: ((values: T[]) => unknown) | SignalOptions,
): Promise<T[]> | undefined {
  const terminal = new Collector<T>('toArray');
  if (!isCallback('toArray', given)) return terminal.toPromise(this, signalOf('toArray', given));
  terminal.toCallback(this, given);
  return undefined;
}

/**
 * Reads the whole stream, and calls `callback` with the values as its arguments.
 *
 * The first error stops the stream. It is emitted as an `error` event, or thrown if there is no listener.
 *
 * @example
 * _([1, 2]).apply((a, b) => console.log(a + b));
 * // => 3
 */
export function apply<T>(this: Stream<T>, callback: (...values: T[]) => unknown): void;
export function apply<T, Given>(this: Stream<T>, callback: OnlyUntyped<Given>): void;
export function apply<T>(this: Stream<T>, callback: (...values: T[]) => unknown): void {
  new Collector<T>('apply').toCallback(this, (values) => callback(...values));
}

/**
 * Reads the stream to its end, and discards the values.
 *
 * It then calls `callback`. With no callback, it returns a promise. Errors are reported as in `toArray`.
 *
 * @twin callback
 * @example
 * _([1]).tap(console.log).done(() => console.log('done'));
 * // => 1
 * // => done
 */
export function done<T>(this: Stream<T>, callback: () => unknown): void;
export function done<T>(this: Stream<T>, options?: SignalOptions): Promise<void>;
export function done<T>(this: Stream<T>, given?: (() => unknown) | SignalOptions): Promise<void> | undefined {
  const terminal = new Drain('done');
  if (!isCallback('done', given)) return terminal.toPromise(this, signalOf('done', given));
  terminal.toCallback(this, () => given());
  return undefined;
}

/**
 * Passes the stream's only value, or its error, to a Node-style callback.
 *
 * If the stream is empty, the callback gets no arguments. A second item is an error.
 *
 * @example
 * _([1, 2]).collect().toCallback((error, values) => console.log(error, values));
 * // => null [ 1, 2 ]
 */
export function toCallback<T>(this: Stream<T>, callback: (error?: Error, value?: T) => unknown): void;
export function toCallback<T>(this: Stream<T>, callback: (error: Error | null, value: T) => unknown): void;
export function toCallback<T>(this: Stream<T>, given: (error: never, value: never) => unknown): void {
  const callback = given as (error?: Error, value?: T) => unknown;
  const terminal = new OneValue<T>('toCallback');
  // Highland passes `null` for no error, though its types do not say so.
  const onResult = (value: T): unknown => (terminal.hasValue ? callback(null as never, value) : callback());
  terminal.toCallback(this, onResult, (error) => callback(error as Error));
}

/**
 * Returns a promise of the stream's only value.
 *
 * - It resolves to `undefined` if the stream is empty. It rejects at an error, or if there is a second item.
 * - Pass `{ signal }` to be able to cancel it. As in Highland, you may pass a promise constructor instead.
 * - Straight after an operator that always emits a value, such as `count` or `reduce`, the type leaves out
 *   `undefined`.
 *
 * @twin callback
 * @example
 * console.log(await _([1, 2]).last().toPromise());
 * // => 2
 */
export function toPromise<T, Missing = undefined>(
  this: Single<T, Missing>,
  options?: SignalOptions,
): Promise<T | NoInfer<Missing>>;
export function toPromise<T>(this: Stream<T>, Constructor: PromiseConstructor): Promise<T>;
export function toPromise<T, Made extends PromiseLike<T>>(
  this: Stream<T>,
  Constructor: new (
    executor: (resolve: (value: T | PromiseLike<T>) => void, reject: (reason?: unknown) => void) => void,
  ) => Made,
): Made;
export function toPromise<T>(this: Stream<T>, given?: object): PromiseLike<T | undefined> {
  const terminal = new OneValue<T>('toPromise');
  return typeof given === 'function'
    ? terminal.toPromise(this, undefined, given as PromiseConstructor)
    : terminal.toPromise(this, signalOf('toPromise', given));
}

export class Collector<T> extends Terminal<T, T[]> {
  readonly values: T[] = [];

  /** @compiled */
  value(value: T): void {
    this.values.push(value);
  }

  end(): void {
    this.succeed(this.values);
  }
}

export class Drain extends Terminal<unknown, undefined> {
  value(): void {
    // Read for its effects alone.
  }

  end(): void {
    this.succeed(undefined);
  }
}

class OneValue<T> extends Terminal<T, T> {
  hasValue = false;
  private result: T | undefined = undefined;

  value(value: T): void {
    if (this.hasValue) {
      this.fail(this.tooMany());
      return;
    }
    this.hasValue = true;
    this.result = value;
  }

  override error(fault: Fault): void {
    if (this.hasValue && this.input?.destroyed !== true) this.fail(this.tooMany({ cause: fault.error }));
    else super.error(fault);
  }

  end(): void {
    this.succeed(this.result as T);
  }

  protected override planOf(source: Stream<T>): StepPlan | undefined {
    const plan = super.planOf(source);
    return plan?.givesOne === true ? plan : undefined;
  }

  private tooMany(details?: object): Error {
    return strathError('MULTIPLE_VALUES', `${this.name} called on stream emitting multiple values`, details);
  }
}
