import { type Context, contextOf, finishInContext, isInContext, running } from '../core/context';
import { Fault } from '../core/fault';
import { Outcome } from '../core/meter';
import type { Wait } from '../core/nature';
import type { Description } from '../core/protocol';
import type { Origin } from '../core/stage';
import { afterTurn, isTurnDue } from '../support/fairness';
import { isThenable } from '../support/guards';
import { throwLater } from '../support/schedule';
import { type AsyncCallback, AsyncStage, Sends } from './async-stage';
import { Attempt } from './attempt';

interface Answer<T> {
  readonly value: T;
  readonly result: unknown;
  readonly fault: Fault | undefined;
}

/* eslint-disable @typescript-eslint/unbound-method -- a context calls the method on the stage */

/**
 * Runs one call at a time, with no time-out, retry or limiter. The stage is its own task, so a value costs
 * one promise reaction, or none if the callback gives no promise.
 */
export class SerialStage<T, U> extends AsyncStage<T, U> {
  /** The call under way. If an answer comes while there is none, the stage has closed. */
  private attempt: Attempt | undefined = undefined;
  /** The value of the call under way. */
  private current: T | undefined = undefined;
  /** What came of the last call, while the reader is not ready for it. */
  private held: Answer<T> | undefined = undefined;
  /** The context of the call under way, in which its promise answers. */
  private calledIn: Context | undefined = undefined;

  constructor(name: string, source: Origin<T>, callback: AsyncCallback<T>, sends: Sends) {
    super(name, callback, sends);
    this.output.keep(this);
    source._outlet().attach(this);
  }

  get isOpen(): boolean {
    return this.attempt !== undefined;
  }

  /** @compiled */
  override value(value: T): void {
    if (isInContext(this)) this.call(value);
    else contextOf(this).run(this.call, this, value);
  }

  /** @compiled */
  private call(value: T): void {
    const { callback } = this;
    const { meter } = this.output;
    const attempt = this.begin(value);
    let result;
    try {
      result = meter === undefined ? callback(value, attempt) : meter.call(callback, value, attempt, false);
      if (isThenable(result)) {
        Promise.resolve(result).then(this.resolved, this.rejected);
        this.input?.pause();
        return;
      }
    } catch (error) {
      this.settle(undefined, this.faultOf(error));
      return;
    }
    this.settle(result, undefined);
  }

  override produce(): void {
    const { held, output } = this;
    this.context ??= contextOf(this);
    if (held !== undefined) contextOf(this).run(this.sendHeld, this, held);
    if (this.attempt !== undefined || !output.ready) return;
    if (this.input === undefined) finishInContext(this);
    else this.input.resume();
  }

  close(): void {
    const { attempt } = this;
    this.attempt = this.current = this.held = undefined;
    if (attempt === undefined) return;
    this.output.meter?.concluded(attempt, Outcome.Cancelled);
    Attempt.abort(attempt);
  }

  override isSpent(): boolean {
    return this.attempt === undefined && this.held === undefined;
  }

  protected *untilClear(): Wait {
    const { index } = this;
    while (this.index === index && !this.isSpent()) yield;
  }

  override describe(): Description {
    return this.isSpent() ? {} : { waitingFor: 'to finish a task (1 of 1 slots are busy)' };
  }

  protected heldValues(): T[] {
    if (this.attempt !== undefined) return [this.current as T];
    return this.held === undefined ? [] : [this.held.value];
  }

  protected heldResults(): unknown[] {
    return this.held === undefined ? [] : [this.held.result];
  }

  private begin(value: T): Attempt {
    this.current = value;
    this.calledIn = running.context;
    const attempt = (this.attempt = new Attempt(this.index++));
    this.output.opened();
    return attempt;
  }

  private readonly resolved = (result: unknown): void => {
    this.answered(result, undefined);
  };

  private readonly rejected = (error: unknown): void => {
    this.answered(undefined, this.faultOf(error));
  };

  private answered(result: unknown, fault: Fault | undefined): void {
    if (isTurnDue()) {
      afterTurn(this.answered.bind(this, result, fault));
      return;
    }
    running.context = this.calledIn;
    try {
      this.settle(result, fault);
      this.output.run();
    } catch (thrown) {
      throwLater(thrown);
    }
    running.context = undefined;
  }

  private sendHeld({ value, result, fault }: Answer<T>): void {
    this.held = undefined;
    this.send(value, result, fault);
  }

  private faultOf(error: unknown): Fault {
    return new Fault(error, { value: this.current, attempts: 1 });
  }

  private settle(result: unknown, fault: Fault | undefined): void {
    const value = this.current as T;
    if (this.attempt === undefined) {
      this.cameLate(result);
      return;
    }
    this.output.meter?.concluded(this.attempt, fault ? Outcome.Failed : Outcome.Succeeded, fault?.error);
    this.attempt = this.current = undefined;
    if (this.output.ready) {
      this.send(value, result, fault);
      return;
    }
    this.held = { value, result, fault };
    this.output.guard(this.sends === Sends.Result ? result : value);
    this.input?.pause();
    this.output.run();
  }
}
