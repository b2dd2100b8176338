import { Stage } from '../core/stage';
import { sendOrFinish } from '../stages/scripted';
import { attempt, strathError } from '../support/errors';
import { isObject, isThenable } from '../support/guards';
import { throwLater } from '../support/schedule';

/** An iterator of either kind. A bare `next` does not tell which, so each result is asked. */
export interface AnyIterator<T> {
  next(): IteratorResult<T, unknown> | PromiseLike<IteratorResult<T, unknown>>;
  return?(): unknown;
}

/** Reads an iterator, one result for each item wanted, and closes it if stopped before its end. */
export class IteratorSource<T> extends Stage<T> {
  private isWaiting = false;
  private isInNext = false;

  constructor(
    name: string,
    private iterator: AnyIterator<T> | undefined,
    /** Makes the iterator on first demand, when there is none yet. */
    private readonly open?: () => AnyIterator<T>,
  ) {
    super(name);
  }

  override get holdsResource(): boolean {
    return typeof this.iterator?.return === 'function';
  }

  override produce(): void {
    const { output } = this;
    while (output.ready && !this.isWaiting) {
      let result;
      let value;
      this.isInNext = true;
      try {
        result = (this.iterator ??= this.open?.())?.next();
        if (!isThenable(result)) value = valueOf(result);
      } catch (error) {
        this.isInNext = false;
        this.failed(error);
        return;
      }
      this.isInNext = false;
      if (output.finished) this.dispose();
      if (isThenable(result)) this.await(result);
      else if (result?.done) this.completed(value);
      else sendOrFinish(output, value as T);
    }
  }

  override dispose(): void {
    // A generator that destroys its own stream cannot be closed until it has yielded.
    if (this.isInNext) return;
    const { iterator } = this;
    this.iterator = undefined;
    attempt(() => iterator?.return?.());
  }

  override waitingFor(): string | undefined {
    return this.isWaiting ? 'to give its next item' : undefined;
  }

  private await(pending: PromiseLike<IteratorResult<T, unknown>>): void {
    this.isWaiting = true;
    Promise.resolve(pending).then(this.received, this.rejected);
  }

  private readonly received = (result: IteratorResult<T, unknown>): void => {
    let value;
    try {
      value = valueOf(result);
    } catch (error) {
      this.rejected(error);
      return;
    }
    this.isWaiting = false;
    try {
      if (result.done) this.completed(undefined);
      else sendOrFinish(this.output, value as T);
      this.output.run();
    } catch (error) {
      throwLater(error);
    }
  };

  private readonly rejected = (error: unknown): void => {
    attempt(() => {
      this.failed(error);
    }, throwLater);
  };

  /** As in Highland, what a synchronous iterator returns is its last value. */
  private completed(returned: unknown): void {
    this.iterator = undefined;
    if (returned !== undefined) sendOrFinish(this.output, returned as T);
    this.output.finish();
  }

  private failed(error: unknown): void {
    this.iterator = undefined;
    this.output.finishWith(error);
  }
}

function valueOf(result: unknown): unknown {
  if (isObject(result)) return result.value;
  throw strathError('BAD_ITERATOR', "An iterator's next() must give an object with `value` and `done`");
}
