import { Fault, type FaultOrigin, originOfCall } from '../core/fault';
import type { Description } from '../core/protocol';
import { afterNil, sendOrFinish, Stage } from '../core/stage';
import { asError, attempt } from '../support/errors';
import { throwLater } from '../support/schedule';
import { warnOfLateError } from '../support/warnings';
import type { Mapper } from './mapping-hint';

export type Task = (this: unknown, ...parameters: unknown[]) => unknown;

/** Calls a function with a Node-style callback on first demand, and gives the first answer. */
export class CallbackSource<T> extends Stage<T> {
  private state: 'new' | 'waiting' | 'answered' = 'new';
  private failure: unknown = undefined;

  constructor(
    private readonly task: Task,
    private readonly receiver: unknown,
    private readonly parameters: readonly unknown[],
    private readonly mapper: Mapper | undefined,
  ) {
    super('wrapCallback');
  }

  override produce(): void {
    if (this.state !== 'new') return;
    this.state = 'waiting';
    // eslint-disable-next-line @typescript-eslint/no-this-alias -- a mapping hint gets the callback's own `this`
    const source = this;
    function callback(this: unknown, error: unknown, ...results: unknown[]): void {
      source.answer(error, results, this);
    }
    const { parameters, receiver, task } = this;
    try {
      // One argument is the common case, and a longer array would cost more than the rest of the call.
      const result =
        parameters.length === 1
          ? task.call(receiver, parameters[0], callback)
          : task.call(receiver, ...parameters, callback);
      if (result instanceof Promise) this.watch(result);
    } catch (thrown) {
      this.threw(thrown);
    }
  }

  override describe(): Description {
    return { waitingFor: 'to call back' };
  }

  /** A failure is put down to what the function was called with. */
  private get origin(): FaultOrigin | undefined {
    return originOfCall(this.parameters);
  }

  private answer(error: unknown, results: unknown[], receiver: unknown): void {
    const { mapper, output } = this;
    if (this.state === 'answered') {
      if (output.stopped) return;
      throw afterNil('write to stream');
    }
    this.state = 'answered';
    let value = results[0];
    if (!error && mapper !== undefined) {
      try {
        value = mapper.apply(receiver, results);
      } catch (thrown) {
        error = asError(thrown);
      }
    }
    try {
      if (error) output.fail((this.failure = error), this.origin);
      else sendOrFinish(output, value as T);
    } finally {
      output.finish();
    }
  }

  /** After the answer, an exception is a consumer's or has no stream left to travel on. */
  private threw(thrown: unknown): void {
    if (this.state === 'answered') throw thrown;
    this.state = 'answered';
    if (this.output.finished) warnOfLateError(this.name, thrown);
    this.output.fail(new Fault(thrown, this.origin, false, true));
    this.output.stop();
  }

  /** A function that takes a callback and is also `async` may fail by rejecting instead. */
  private watch(result: Promise<unknown>): void {
    result.then(undefined, (thrown: unknown) => {
      // One that reports a failure both ways has been heard.
      if (this.state === 'answered' && thrown === this.failure) return;
      attempt(() => {
        this.threw(thrown);
      }, throwLater);
    });
  }
}
