import { type Context, inContext, running } from '../core/context';
import { Fault, type FaultOrigin, originOfCall } from '../core/fault';
import { type Nature, PULLED } from '../core/nature';
import type { Description } from '../core/protocol';
import { afterNil, sendOrFinish, Stage } from '../core/stage';
import { attempt } from '../support/errors';
import { afterTurn, isTurnOverdue } from '../support/fairness';
import { throwLater } from '../support/schedule';
import { warnOfLateError } from '../support/warnings';

export type Task = (this: unknown, ...parameters: unknown[]) => unknown;

export function callTask(
  task: Task,
  receiver: unknown,
  parameters: readonly unknown[],
  callback: unknown,
): unknown {
  // One argument is the common case, and a longer array would cost more than the rest of the call.
  if (parameters.length === 1) return task.call(receiver, parameters[0], callback);
  return parameters.length === 0
    ? task.call(receiver, callback)
    : task.call(receiver, ...parameters, callback);
}

/** Calls a function with a Node-style callback on first demand, and gives the first answer. */
export class CallbackSource<T> extends Stage<T> {
  context: Context | undefined = undefined;
  private failure: unknown = undefined;
  /** True while the function is on the stack, so that an answer is a synchronous one. */
  isCalling = false;

  constructor(
    private readonly task: Task,
    private readonly receiver: unknown,
    private readonly parameters: readonly unknown[],
    private state: 'new' | 'waiting' | 'answered' = 'new',
  ) {
    super('wrapCallback');
  }

  get nature(): Nature {
    return PULLED;
  }

  override produce(): void {
    // eslint-disable-next-line @typescript-eslint/unbound-method -- it is called on this
    if (this.state === 'new') inContext(this, this.call, undefined);
  }

  private call(): void {
    this.state = 'waiting';
    this.isCalling = true;
    try {
      const result = callTask(this.task, this.receiver, this.parameters, this.answer.bind(this));
      if (result instanceof Promise) this.watch(result);
    } catch (thrown) {
      this.threw(thrown);
    } finally {
      this.isCalling = false;
    }
  }

  override describe(): Description {
    return { waitingFor: 'to call back' };
  }

  /** A failure is put down to what the function was called with. */
  private get origin(): FaultOrigin | undefined {
    return originOfCall(this.parameters);
  }

  answer(error: unknown, result: unknown): void {
    if (!this.isCalling) running.context = undefined;
    if (this.state === 'answered') {
      if (this.output.stopped) return;
      throw afterNil('write to stream');
    }
    this.state = 'answered';
    if (error) this.failure = error;
    if (!this.isCalling && isTurnOverdue()) afterTurn(this.deliver.bind(this, result));
    else this.deliver(result);
  }

  private deliver(result: unknown): void {
    // eslint-disable-next-line @typescript-eslint/unbound-method -- it is called on this
    inContext(this, this.send, result);
  }

  private send(result: unknown): void {
    const { failure, output } = this;
    try {
      if (failure) output.fail(failure, this.origin);
      else sendOrFinish(output, result as T);
    } finally {
      output.finish();
    }
  }

  /** After the answer, an exception is a consumer's or has no stream left to travel on. */
  threw(thrown: unknown): void {
    if (this.state === 'answered') throw thrown;
    this.state = 'answered';
    if (this.output.finished) warnOfLateError(this.name, thrown);
    this.output.fail(new Fault(thrown, this.origin, false, true));
    this.output.stop();
  }

  /** A function that takes a callback and is also `async` may fail by rejecting instead. */
  watch(result: Promise<unknown>): void {
    result.then(undefined, (thrown: unknown) => {
      // One that reports a failure both ways has been heard.
      if (this.state === 'answered' && thrown === this.failure) return;
      attempt(() => {
        this.threw(thrown);
      }, throwLater);
    });
  }
}
