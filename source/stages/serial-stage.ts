import { Fault } from '../core/fault';
import type { Description } from '../core/protocol';
import type { Origin } from '../core/stage';
import { asError } from '../support/errors';
import { isThenable } from '../support/guards';
import { throwLater } from '../support/schedule';
import { type AsyncCallback, AsyncStage, Sends } from './async-stage';
import { Attempt } from './attempt';
import type { Wait } from './holder';

/**
 * Runs one call at a time, with no time-out, retry or limiter. The stage is its own task, so a value costs
 * one promise reaction, or none if the callback gives no promise.
 */
export class SerialStage<T, U> extends AsyncStage<T, U> {
  private index = 0;
  /** The call under way. If an answer comes while there is none, the stage has closed. */
  private attempt: Attempt | undefined = undefined;
  /** The value of the call under way. */
  private current: T | undefined = undefined;
  /** What came of the last call, while the reader is not ready for it. */
  private held: { value: T; result: unknown; fault: Fault | undefined } | undefined = undefined;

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
    const { callback } = this;
    const attempt = this.begin(value);
    let result;
    try {
      result = callback(value, attempt);
      if (isThenable(result)) {
        Promise.resolve(result).then(this.resolved, this.rejected);
        this.input?.pause();
        return;
      }
    } catch (error) {
      this.failed(error);
      return;
    }
    this.settle(result, undefined);
  }

  override produce(): void {
    const { held, output } = this;
    if (held !== undefined) {
      this.held = undefined;
      this.send(held.value, held.result, held.fault);
    }
    if (this.attempt !== undefined || !output.ready) return;
    if (this.input === undefined) output.finish();
    else this.input.resume();
  }

  close(): void {
    const { attempt } = this;
    this.attempt = this.current = this.held = undefined;
    if (attempt !== undefined) Attempt.abort(attempt);
  }

  override isSpent(): boolean {
    return this.attempt === undefined && this.held === undefined;
  }

  *untilClear(): Wait {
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
    const attempt = (this.attempt = new Attempt(this.index++));
    this.output.opened();
    return attempt;
  }

  private readonly resolved = (result: unknown): void => {
    try {
      this.settle(result, undefined);
      this.output.run();
    } catch (thrown) {
      throwLater(thrown);
    }
  };

  private readonly rejected = (error: unknown): void => {
    try {
      this.failed(error);
      this.output.run();
    } catch (thrown) {
      throwLater(thrown);
    }
  };

  private failed(error: unknown): void {
    this.settle(undefined, new Fault(asError(error), { value: this.current, attempts: 1 }));
  }

  private settle(result: unknown, fault: Fault | undefined): void {
    const value = this.current as T;
    if (this.attempt === undefined) {
      this.cameLate(result);
      return;
    }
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
