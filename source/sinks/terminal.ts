import type { Channel } from '../core/channel';
import { cleanUp, Closing } from '../core/closing';
import type { Context } from '../core/context';
import { Fault } from '../core/fault';
import type { Description, Sink } from '../core/protocol';
import { abandon, cancel } from '../core/release';
import { readInPlace } from '../plans/read-in-place';
import { type ChainReader, openChainOf, type StepPlan } from '../plans/step-plan';
import type { Stream } from '../stream/stream';
import { check, checkOptions, checkSignal } from '../support/arguments';
import { ignore } from '../support/guards';
import { onAbort } from '../support/signal';

export interface SignalOptions {
  /** When it fires, the stream is cancelled and the promise rejects with the signal's reason. */
  signal?: AbortSignal | undefined;
}

/** A consumer with one result, which stops at the first error. A callback or a promise is told either. */
export abstract class Terminal<T, Result> implements Sink<T>, ChainReader<T> {
  input: Channel<T> | undefined = undefined;
  context: Context | undefined = undefined;
  reportsErrors = false;
  private onResult!: (result: Result) => void;
  /** For a consumer with a callback. */
  private onFault: ((fault: Fault) => void) | undefined = undefined;
  /** For a consumer with a promise. */
  private reject: ((error: unknown) => void) | undefined = undefined;
  private awaited: Closing | undefined = undefined;
  private stopListening = ignore;
  /** True once the outcome is known, and only the clean-up is left. */
  private isClosing = false;

  constructor(readonly name: string) {}

  get handsOn(): boolean {
    return false;
  }

  /** A promise settles only after the clean-up that was started. */
  get closing(): Closing | undefined {
    return this.reject && (this.awaited ??= new Closing());
  }

  abstract value(value: T): void;

  abstract end(): void;

  error(fault: Fault): void {
    if (this.onFault === undefined) this.fail(fault.error);
    else this.onFault(fault);
  }

  get takesAll(): boolean {
    return true;
  }

  take(value: T): boolean {
    this.value(value);
    return true;
  }

  adopt(outlet: Channel<T>): void {
    outlet.attach(this);
    this.input?.resume();
  }

  describe(): Description {
    return { name: this.name };
  }

  read(source: Stream<T>, onResult: (result: Result) => void, onFault: (fault: Fault) => void): void {
    this.onResult = onResult;
    this.onFault = onFault;
    const plan = this.planOf(source);
    if (plan === undefined) this.adopt(source._outlet());
    else if (readInPlace(plan, this)) this.end();
  }

  /** Reads `source`. At an error it finishes early, and emits the error there unless `onError` takes it. */
  toCallback(
    source: Stream<T>,
    onResult: (result: Result) => void,
    onError?: (error: unknown) => void,
  ): void {
    this.reportsErrors = onError === undefined;
    this.read(source, onResult, (fault) => {
      if (this.input !== undefined) abandon(this.input, this.name, fault.error);
      if (onError === undefined) source._report(fault.error);
      else onError(fault.error);
    });
  }

  /** Reads `source`. An error or an abort cancels it and rejects. The caller has checked `signal`. */
  toPromise(
    source: Stream<T>,
    signal: AbortSignal | undefined,
    Constructor: PromiseConstructorLike = Promise,
  ): Promise<Result> {
    return new Constructor<Result>((resolve, reject) => {
      this.onResult = resolve;
      this.reject = reject;
      const plan = signal === undefined ? this.planOf(source) : undefined;
      if (plan === undefined) source._outlet().attach(this);
      try {
        if (plan !== undefined) {
          if (readInPlace(plan, this)) this.end();
          return;
        }
        this.start();
        if (signal !== undefined) this.stopListening = onAbort(signal, this.abort.bind(this));
        this.input?.resume();
      } catch (error) {
        this.fail(error);
      }
    }) as Promise<Result>;
  }

  protected succeed(result: Result): void {
    const { awaited, onResult } = this;
    if (awaited === undefined) {
      this.stopListening();
      this.reject = undefined;
      onResult(result);
      return;
    }
    this.isClosing = true;
    awaited.whenDone(() => {
      if (!awaited.isAwaited) return;
      const failure = awaited.takeFailure();
      this.stopListening();
      if (failure === undefined) onResult(result);
      else this.reject?.(failure);
    });
  }

  protected fail(error: unknown, isAbort = false): void {
    const { closing, reject } = this;
    if (closing === undefined || reject === undefined) {
      this.onFault?.(new Fault(error));
      return;
    }
    if (!closing.isAwaited) return;
    this.isClosing = true;
    closing.giveUp();
    cancel(this, this.name, { error, isAbort });
    cleanUp(() => this.failed(error), this);
    closing.whenDone(() => {
      this.stopListening();
      reject(error);
    });
  }

  /** The source's plan, if this consumer can read that in place. */
  protected planOf(source: Stream<T>): StepPlan | undefined {
    return this.handsOn ? undefined : openChainOf(source);
  }

  /** Called once attached, before the first item is asked for. */
  protected start(): void {
    // Most have nothing to set up.
  }

  /** Called before the promise rejects. That waits for a promise that this gives. */
  protected failed(_error: unknown): unknown {
    return undefined;
  }

  /** An abort that comes when only the clean-up is left ends the wait for that. */
  private abort(reason: unknown): void {
    const { isClosing } = this;
    this.fail(reason, true);
    if (isClosing) this.awaited?.stopWaiting();
  }
}

/** Checks the options of a consumer that gives a promise, and gives their signal. */
export function signalOf(
  name: string,
  options: SignalOptions | undefined,
  known = ['signal'],
): AbortSignal | undefined {
  if (options === undefined) return undefined;
  checkOptions(name, options, known);
  if (options.signal !== undefined) checkSignal(name, options.signal);
  return options.signal;
}

/** Checks the one argument of a terminal that takes a callback or else gives a promise. */
export function isCallback<Callback extends (...parameters: never[]) => unknown>(
  name: string,
  given: Callback | SignalOptions | undefined,
): given is Callback {
  check(given === undefined || Object(given) === given, name, 'its argument', 'a callback or options', given);
  return typeof given === 'function';
}
