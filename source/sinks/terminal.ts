import type { Channel } from '../core/channel';
import type { Sink } from '../core/protocol';
import { abandon, cancel } from '../core/release';
import type { Stream } from '../stream/stream';
import { check, checkOptions, checkSignal } from '../support/arguments';
import { ignore } from '../support/guards';
import { onAbort } from '../support/signal';

export interface SignalOptions {
  /** Cancels the stream, and rejects with the signal's reason. */
  signal?: AbortSignal | undefined;
}

/** A sink with one result, which stops at the first error. A callback or a promise is told either. */
export abstract class Terminal<T, Result> implements Sink<T> {
  input: Channel<T> | undefined = undefined;
  reportsErrors = false;
  protected succeed!: (result: Result) => void;
  protected fail!: (error: unknown) => void;

  constructor(readonly name: string) {}

  abstract value(value: T): void;

  abstract end(): void;

  error(error: unknown): void {
    this.fail(error);
  }

  read(source: Stream<T>, succeed: (result: Result) => void, fail: (error: unknown) => void): void {
    this.succeed = succeed;
    this.fail = fail;
    source._outlet().attach(this);
    this.input?.resume();
  }

  /** Reads `source`. At an error it finishes early, and emits the error there unless `onError` takes it. */
  toCallback(
    source: Stream<T>,
    onResult: (result: Result) => void,
    onError?: (error: unknown) => void,
  ): void {
    this.reportsErrors = onError === undefined;
    this.read(source, onResult, (error) => {
      if (this.input !== undefined) abandon(this.input, this.name);
      if (onError === undefined) source._report(error);
      else onError(error);
    });
  }

  /** Reads `source`. An error or an abort cancels it and rejects. */
  toPromise(
    source: Stream<T>,
    options: SignalOptions = {},
    Constructor: PromiseConstructorLike = Promise,
  ): Promise<Result> {
    checkOptions(this.name, options);
    if (options.signal !== undefined) checkSignal(this.name, options.signal);
    return new Constructor<Result>((resolve, reject) => {
      let stopListening = ignore;
      this.succeed = (result) => {
        stopListening();
        resolve(result);
      };
      this.fail = (error) => {
        stopListening();
        cancel(this, this.name, { error, isAbort: options.signal?.aborted === true });
        this.failed(error);
        reject(error);
      };
      source._outlet().attach(this);
      try {
        this.start();
        stopListening = onAbort(options.signal, this.fail);
        this.input?.resume();
      } catch (error) {
        this.fail(error);
      }
    }) as Promise<Result>;
  }

  /** Called once attached, before the first item is asked for. */
  protected start(): void {
    // Most have nothing to set up.
  }

  /** Called just before the promise rejects. */
  protected failed(_error: unknown): void {
    // Most have nothing to undo.
  }
}

/** Checks the one argument of a terminal that takes a callback or else gives a promise. */
export function isCallback<Callback extends (...parameters: never[]) => unknown>(
  name: string,
  given: Callback | SignalOptions | undefined,
): given is Callback {
  check(given === undefined || Object(given) === given, name, 'its argument', 'a callback or options', given);
  return typeof given === 'function';
}
