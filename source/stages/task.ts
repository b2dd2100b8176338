import type { Channel } from '../core/channel';
import { nameOf } from '../core/names';
import type { Producer } from '../core/protocol';
import { asError, strathError } from '../support/errors';
import { isThenable } from '../support/guards';
import { startTimer, throwLater } from '../support/schedule';
import type { RetryPolicy } from './retry-policy';

/** What an asynchronous callback is told besides its value. */
export interface TaskContext {
  /** The value's position in the stream, from 0. */
  readonly index: number;
  /** Fires when the stream is released or the attempt times out. */
  readonly signal: AbortSignal;
}

/** The stage that a task works for. */
export interface TaskOwner<T> extends Producer {
  readonly output: Channel;
  readonly work: (value: T, context: TaskContext) => unknown;
  readonly timeout: number;
  readonly retry: RetryPolicy | undefined;
  settled(task: Task<T>): void;
}

/** One try at a task. Its signal, which costs more than most tasks, is made only if asked for. */
class Attempt implements TaskContext {
  #controller: AbortController | undefined;

  constructor(readonly index: number) {}

  get signal(): AbortSignal {
    return (this.#controller ??= new AbortController()).signal;
  }

  static abort(attempt: Attempt, reason?: unknown): void {
    (attempt.#controller ??= new AbortController()).abort(reason);
  }
}

/** The work on one value, with its time-outs and retries. */
export class Task<T> {
  isSettled = false;
  hasFailed = false;
  /** The result, or the error. */
  outcome: unknown = undefined;
  private attempts = 0;
  /** The attempt under way. An answer from any other is too late. */
  private attempt: Attempt | undefined = undefined;
  private cancelTimer: (() => void) | undefined = undefined;

  constructor(
    private readonly owner: TaskOwner<T>,
    readonly value: T,
    private readonly index: number,
  ) {}

  start(): void {
    const { timeout, work } = this.owner;
    const attempt = (this.attempt = new Attempt(this.index));
    this.attempts++;
    let result;
    try {
      result = work(this.value, attempt);
      if (isThenable(result)) {
        this.await(attempt, result);
        if (timeout !== Infinity && this.attempt === attempt) this.limit(attempt, timeout);
        return;
      }
    } catch (error) {
      this.failed(attempt, error);
      return;
    }
    this.succeeded(attempt, result);
  }

  /** Stops the work in flight, and ignores what comes of it. */
  cancel(): void {
    const { attempt } = this;
    this.attempt = undefined;
    this.cancelTimer?.();
    if (attempt !== undefined) Attempt.abort(attempt);
  }

  settle(hasFailed: boolean, outcome: unknown): void {
    this.isSettled = true;
    this.hasFailed = hasFailed;
    this.outcome = outcome;
    this.owner.settled(this);
  }

  private await(attempt: Attempt, pending: PromiseLike<unknown>): void {
    Promise.resolve(pending).then(
      (result) => {
        try {
          this.succeeded(attempt, result);
        } catch (thrown) {
          throwLater(thrown);
        }
      },
      (error: unknown) => {
        try {
          this.failed(attempt, error);
        } catch (thrown) {
          throwLater(thrown);
        }
      },
    );
  }

  private limit(attempt: Attempt, timeout: number): void {
    this.cancelTimer = startTimer(timeout, () => {
      const message = `${nameOf(this.owner)}: item ${this.index} took longer than the timeout of ${timeout} ms`;
      const error = strathError('TIMEOUT', message, { name: 'TimeoutError', value: this.value });
      Attempt.abort(attempt, error);
      this.failed(attempt, error);
    });
  }

  /** Says whether the attempt was still the current one. */
  private conclude(attempt: Attempt): boolean {
    if (this.attempt !== attempt) return false;
    this.attempt = undefined;
    this.cancelTimer?.();
    return true;
  }

  private succeeded(attempt: Attempt, result: unknown): void {
    if (this.conclude(attempt)) this.settle(false, result);
  }

  private failed(attempt: Attempt, thrown: unknown): void {
    if (!this.conclude(attempt)) return;
    let error = asError(thrown);
    let delay;
    try {
      delay = this.owner.retry?.(error, this.attempts);
    } catch (fromPolicy) {
      error = fromPolicy;
    }
    if (delay === undefined) this.settle(true, error);
    else if (!this.owner.output.finished) this.cancelTimer = startTimer(delay, this.start.bind(this));
  }
}
