import type { Channel } from '../core/channel';
import { Fault } from '../core/fault';
import { nameOf } from '../core/names';
import type { Producer } from '../core/protocol';
import { asError, strathError } from '../support/errors';
import { isThenable } from '../support/guards';
import { startTimer, startWait, throwLater } from '../support/schedule';
import { Attempt, type TaskContext } from './attempt';
import type { Ticket } from './budget';
import type { Verdict } from './retry-policy';
import type { TaskRules } from './task-options';

/** The stage that a task works for. */
export interface TaskOwner<T> extends Producer {
  readonly output: Channel;
  readonly callback: (value: T, context: TaskContext) => unknown;
  readonly rules: TaskRules;
  settled(task: Task<T>): void;
  /** A task that had to wait for the limiter has started. */
  admitted?(): void;
  /** Takes the result of an attempt that was cancelled or had timed out. */
  cameLate(result: unknown): void;
}

/** The work on one value, with its time-outs, its retries and its waits for a limiter. */
export class Task<T> {
  isSettled = false;
  result: unknown = undefined;
  /** Set if the task has failed for good. */
  fault: Fault | undefined = undefined;
  /** Its place in the owner's list of unsettled tasks. */
  slot = 0;
  /** Its place in the limiter's line, while it waits there. */
  ticket: Ticket | undefined = undefined;
  private attempts = 0;
  /** The attempt under way. An answer from any other is too late. */
  private attempt: Attempt | undefined = undefined;
  private cancelTimer: (() => void) | undefined = undefined;

  constructor(
    private readonly owner: TaskOwner<T>,
    readonly value: T,
    /** The value's position in the stream, from 0. */
    readonly index: number,
  ) {}

  start(): void {
    const { budget } = this.owner.rules;
    this.owner.output.opened();
    if (budget === undefined) this.run();
    else budget.request((this.ticket = { start: this.admit.bind(this) }));
  }

  /** Stops the work in flight, and ignores what comes of it. The caller has the limiter serve the freed slot. */
  cancel(): void {
    const { attempt, ticket } = this;
    this.ticket = undefined;
    this.cancelTimer?.();
    if (ticket !== undefined) this.owner.rules.budget?.withdraw(ticket);
    if (attempt !== undefined && this.conclude(attempt)) Attempt.abort(attempt);
  }

  settle(result: unknown, fault: Fault | undefined): void {
    this.isSettled = true;
    this.result = result;
    this.fault = fault;
    this.owner.settled(this);
  }

  private admit(): void {
    this.ticket = undefined;
    this.run();
    this.owner.admitted?.();
  }

  private run(): void {
    const { callback, rules } = this.owner;
    const attempt = (this.attempt = new Attempt(this.index));
    this.attempts++;
    let result;
    try {
      result = callback(this.value, attempt);
      if (isThenable(result)) {
        this.await(attempt, result);
        if (rules.timeout !== Infinity && this.attempt === attempt) this.limit(attempt, rules.timeout);
        return;
      }
    } catch (error) {
      this.failed(attempt, error);
      return;
    }
    this.succeeded(attempt, result);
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

  /** Frees the attempt's timer and slot. Says whether it was still the current one. */
  private conclude(attempt: Attempt): boolean {
    if (this.attempt !== attempt) return false;
    this.attempt = undefined;
    this.cancelTimer?.();
    this.owner.rules.budget?.release();
    return true;
  }

  private succeeded(attempt: Attempt, result: unknown): void {
    const { owner } = this;
    if (!this.conclude(attempt)) {
      owner.cameLate(result);
      return;
    }
    try {
      this.settle(result, undefined);
    } finally {
      owner.rules.budget?.serve();
    }
  }

  /** The limiter is served last, so that a pause from `retry.delay` or from a consumer holds back the next in line. */
  private failed(attempt: Attempt, thrown: unknown): void {
    if (!this.conclude(attempt)) return;
    const { budget, retry } = this.owner.rules;
    const error = asError(thrown);
    try {
      if (retry === undefined) this.follow({ error });
      else retry(error, this.attempts, this.follow.bind(this));
    } finally {
      budget?.serve();
    }
  }

  private follow(verdict: Verdict): void {
    if (this.owner.output.finished) return;
    if ('wait' in verdict) this.cancelTimer = startWait(verdict.wait, this.start.bind(this));
    else this.settle(undefined, new Fault(verdict.error, { value: this.value, attempts: this.attempts }));
  }
}
