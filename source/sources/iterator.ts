import { isAwaitedAfter } from '../core/closing';
import { type Context, running } from '../core/context';
import { type Nature, PULLED } from '../core/nature';
import { isNil, type Nil, nil } from '../core/nil';
import type { Release, Resource } from '../core/ownership';
import type { Description } from '../core/protocol';
import { sendOrFinish } from '../core/stage';
import { WebStreamIterator } from '../interop/web-stream';
import { Lender } from '../stages/lane';
import { attempt, strathError, warn } from '../support/errors';
import { afterTurn, isTurnDue } from '../support/fairness';
import { type AnyIterator, isObject, isThenable } from '../support/guards';
import { startTimer, throwLater } from '../support/schedule';

/** The milliseconds for which a consumer that has stopped waits for a `next` that is under way. */
const PATIENCE = 100;

/** Reads an iterator, one result for each item wanted, and closes it if stopped before its end. */
export class IteratorSource<T> extends Lender<T> implements Resource {
  /** How many results have been asked for. */
  protected count = 0;
  private isWaiting = false;
  private isInNext = false;
  /** The context in which the pending result will come, if that is known. */
  private askedIn: Context | undefined = undefined;
  private onAnswer: (() => void) | undefined = undefined;

  constructor(
    name: string,
    private iterator: AnyIterator<T> | undefined,
    /** Makes the iterator on first demand, when there is none yet. */
    private readonly open?: () => AnyIterator<T>,
  ) {
    super(name);
    this.output.own(this);
  }

  get nature(): Nature {
    return PULLED;
  }

  get isOpen(): boolean {
    return typeof this.iterator?.return === 'function';
  }

  /** @compiled */
  override produce(): void {
    const { output } = this;
    while (!this.isWaiting && output.wantsMore()) {
      const value = this.lend();
      if (!isNil(value)) output.send(value);
    }
  }

  /** @compiled */
  lend(): T | Nil {
    if (this.isWaiting) return nil;
    let result;
    let value: T | Nil = nil;
    this.count++;
    this.isInNext = true;
    try {
      result = (this.iterator ??= this.open?.())?.next() as Partial<IteratorResult<T>> | undefined;
      if (result?.done === false) value = result.value as T;
    } catch (error) {
      this.isInNext = false;
      this.failed(error);
      return nil;
    }
    this.isInNext = false;
    if (this.output.finished && result?.done !== true) this.output.own(this);
    if (!isNil(value)) return value;
    if (isThenable(result)) this.await(result);
    else this.take(result, true);
    return nil;
  }

  close(cause?: Release): unknown {
    // A generator that destroys its own stream cannot be closed until it has yielded.
    if (this.isInNext) return undefined;
    const { iterator } = this;
    this.iterator = undefined;
    const stop = (): unknown =>
      iterator instanceof WebStreamIterator ? iterator.return(cause?.error) : iterator?.return?.();
    if (!this.isWaiting) return stop();
    // An async generator closes only after its `next` has settled, and that may be never.
    const isAwaited = cause?.isAbort !== true && isAwaitedAfter(cause?.reader);
    if (isAwaited) return this.closePatiently(stop());
    attempt(stop);
    return undefined;
  }

  override describe(): Description {
    return { waitingFor: this.isWaiting ? 'to give its next item' : undefined };
  }

  /** Waits for `closing` if the `next` that is under way settles soon. */
  private closePatiently(closing: unknown): Promise<void> {
    return new Promise((resolve, reject) => {
      let onFailure: (error: unknown) => void = reject;
      const cancelTimer = (this.onAnswer = startTimer(PATIENCE, () => {
        onFailure = warn;
        resolve();
      }));
      void Promise.resolve(closing)
        .then(resolve.bind(undefined, undefined), (error: unknown) => {
          onFailure(error);
        })
        .finally(cancelTimer);
    });
  }

  private await(pending: PromiseLike<unknown>): void {
    this.isWaiting = true;
    this.askedIn = running.context;
    Promise.resolve(pending).then(this.received, this.rejected);
  }

  private readonly received = (result: unknown): void => {
    if (isTurnDue()) {
      afterTurn(this.received.bind(this, result));
      return;
    }
    this.isWaiting = false;
    this.onAnswer?.();
    running.context = this.askedIn;
    try {
      this.take(result, false);
      this.output.run();
    } catch (error) {
      throwLater(error);
    }
    running.context = undefined;
  };

  private readonly rejected = (error: unknown): void => {
    attempt(this.failed.bind(this, error), throwLater);
  };

  /** As in Highland, what a synchronous iterator returns is its last value. */
  private take(result: unknown, isSynchronous: boolean): void {
    let done, value;
    try {
      ({ done, value } = checked(result));
    } catch (error) {
      this.failed(error);
      return;
    }
    if (done) this.iterator = undefined;
    if (!done || (isSynchronous && value !== undefined)) sendOrFinish(this.output, value as T);
    if (done) this.output.finish();
  }

  private failed(error: unknown): void {
    this.iterator = undefined;
    this.output.finishWith(error);
  }
}

function checked(result: unknown): Record<PropertyKey, unknown> {
  if (isObject(result)) return result;
  throw strathError('BAD_ITERATOR', "An iterator's next() must give an object with `value` and `done`");
}

/** Reads a `Set`, whose later members can be seen and so are looked after as an array's are. */
export class SetSource<T> extends IteratorSource<T> {
  constructor(private readonly set: Set<T>) {
    super('iterator', set[Symbol.iterator]());
    this.output.keep(this);
  }

  *[Symbol.iterator](): Generator {
    let index = 0;
    for (const member of this.set) if (index++ >= this.count) yield member;
  }
}
