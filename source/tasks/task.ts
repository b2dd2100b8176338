import { type Caller, type Context, contextOf, isInContext, running } from '../core/context';
import { Fault } from '../core/fault';
import { Outcome } from '../core/meter';
import { nameOf } from '../core/names';
import type { Producer } from '../core/protocol';
import { asError, strathError } from '../support/errors';
import { afterTurn, isTurnDue } from '../support/fairness';
import { isThenable } from '../support/guards';
import { startTimer, startWait, throwLater } from '../support/schedule';
import { Attempt, type TaskContext } from './attempt';
import type { Line } from './keys';
import type { Verdict } from './retry-policy';
import { Straggler } from './straggler';
import type { TaskRules } from './task-options';
import { Ticket } from './ticket-line';

/** The stage that a task works for. */
export interface TaskOwner<T> extends Producer, Caller {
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
  /** What each attempt counts for in the limiter's rate. */
  weight = 1;
  /** The tasks of its key, if it has one. */
  line: Line<T> | undefined = undefined;
  /** When it was first seen to hold up later results. */
  blockedAt: number | undefined = undefined;
  /** Set while a call that has timed out is waited for. */
  straggler: Straggler | undefined = undefined;
  protected attempts = 0;
  /** The attempt under way. An answer from any other is too late. */
  private attempt: Attempt | undefined = undefined;
  private cancelTimer: (() => void) | undefined = undefined;

  constructor(
    protected readonly owner: TaskOwner<T>,
    public value: T,
    /** The value's position in the stream, from 0. */
    public index: number,
  ) {}

  /** True once the callback has been given the value. */
  get hasBegun(): boolean {
    return this.attempts > 0;
  }

  start(): void {
    const { limiter, priority } = this.owner.rules;
    this.owner.output.opened();
    if (this.straggler !== undefined) this.straggler.onOver = this.start.bind(this);
    else if (limiter === undefined) this.run();
    else limiter.request((this.ticket = new Ticket(this.admit.bind(this), this.weight, priority)));
  }

  /** Stops the work in flight, and ignores what comes of it. The caller has the limiter serve the freed slot. */
  cancel(): void {
    const { attempt, ticket } = this;
    this.ticket = undefined;
    this.cancelTimer?.();
    this.straggler?.cancel();
    this.straggler = undefined;
    if (ticket !== undefined) this.owner.rules.limiter?.withdraw(ticket);
    if (attempt !== undefined && this.conclude(attempt, Outcome.Cancelled)) Attempt.abort(attempt);
  }

  settle(result: unknown, fault: Fault | undefined): void {
    this.isSettled = true;
    this.result = result;
    this.fault = fault;
    this.owner.settled(this);
  }

  protected newAttempt(): Attempt {
    return new Attempt(this.index);
  }

  /** Takes the result of the attempt that has succeeded. */
  protected complete(result: unknown, _attempt: Attempt): void {
    this.settle(result, undefined);
  }

  /** Takes the error of an attempt, and tries again or gives up. */
  protected recover(error: unknown): void {
    const { retry } = this.owner.rules;
    if (retry === undefined) this.follow({ error });
    else retry(error, this.attempts, this.follow.bind(this));
  }

  protected giveUp(error: unknown): void {
    this.settle(undefined, new Fault(error, { value: this.value, attempts: this.attempts }));
  }

  private admit(): void {
    this.ticket = undefined;
    this.run();
    this.owner.admitted?.();
  }

  private run(): void {
    if (isInContext(this.owner)) this.call();
    // eslint-disable-next-line @typescript-eslint/unbound-method -- it is called on this
    else contextOf(this.owner).run(this.call, this, undefined);
  }

  private call(): void {
    const { context } = running;
    const { callback, rules } = this.owner;
    const { meter } = this.owner.output;
    const attempt = (this.attempt = this.newAttempt());
    this.attempts++;
    let result;
    try {
      result =
        meter === undefined
          ? callback(this.value, attempt)
          : meter.call(callback, this.value, attempt, this.attempts > 1);
      if (isThenable(result)) {
        this.await(attempt, result, context);
        if (rules.timeout !== Infinity && this.attempt === attempt) this.limit(attempt, rules.timeout);
        return;
      }
    } catch (error) {
      this.failed(attempt, error);
      return;
    }
    this.succeeded(attempt, result);
  }

  private await(attempt: Attempt, pending: PromiseLike<unknown>, context: Context | undefined): void {
    Promise.resolve(pending).then(
      (result) => {
        this.answered(attempt, context, true, result);
      },
      (error: unknown) => {
        this.answered(attempt, context, false, error);
      },
    );
  }

  /** The promise answers in the context of the call. */
  private answered(attempt: Attempt, context: Context | undefined, isResult: boolean, answer: unknown): void {
    if (isTurnDue()) {
      // The call is over, so it must not time out during the turn.
      if (this.attempt === attempt) this.cancelTimer?.();
      afterTurn(this.answered.bind(this, attempt, context, isResult, answer));
      return;
    }
    running.context = context;
    try {
      if (isResult) this.succeeded(attempt, answer);
      else this.failed(attempt, answer);
      if (this.straggler?.attempt === attempt) this.straggler.end();
    } catch (thrown) {
      throwLater(thrown);
    }
    running.context = undefined;
  }

  private limit(attempt: Attempt, timeout: number): void {
    this.cancelTimer = startTimer(timeout, () => {
      const message = `${nameOf(this.owner)}: item ${this.index + 1} took longer than the timeout of ${timeout} ms`;
      const error = strathError('TIMEOUT', message, { name: 'TimeoutError', value: this.value });
      const { grace } = this.owner.rules;
      if (grace > 0)
        this.straggler = new Straggler(attempt, this.owner, grace, () => (this.straggler = undefined));
      Attempt.abort(attempt, error);
      this.failed(attempt, error);
    });
  }

  /** Frees the attempt's timer and slot. Says whether it was still the current one. */
  private conclude(attempt: Attempt, outcome: Outcome, error?: unknown): boolean {
    if (this.attempt !== attempt) return false;
    this.attempt = undefined;
    this.owner.output.meter?.concluded(attempt, outcome, error);
    this.cancelTimer?.();
    this.owner.rules.limiter?.release();
    return true;
  }

  private succeeded(attempt: Attempt, result: unknown): void {
    const { owner } = this;
    if (!this.conclude(attempt, Outcome.Succeeded)) {
      owner.cameLate(result);
      return;
    }
    try {
      this.complete(result, attempt);
    } finally {
      owner.rules.limiter?.serve();
    }
  }

  /** The limiter is served last, so that a pause from `retry.delay` or from a consumer holds back the next in line. */
  private failed(attempt: Attempt, thrown: unknown): void {
    if (!this.conclude(attempt, Outcome.Failed, thrown)) return;
    try {
      this.recover(asError(thrown));
    } finally {
      this.owner.rules.limiter?.serve();
    }
  }

  private follow(verdict: Verdict): void {
    if (this.owner.output.finished) return;
    if ('wait' in verdict) this.cancelTimer = startWait(verdict.wait, this.start.bind(this));
    else this.giveUp(verdict.error);
  }
}
