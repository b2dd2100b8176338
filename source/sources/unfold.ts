import { Stage } from '../core/stage';
import type { TaskOptions } from '../operators/asynchronous/async';
import { type RetryPolicy, toRetryPolicy } from '../stages/retry-policy';
import { sendOrFinish } from '../stages/scripted';
import { Task, type TaskContext, type TaskOwner } from '../stages/task';
import { Stream } from '../stream/stream';
import { checkAmount, checkFunction, checkOptions } from '../support/arguments';
import { badItem } from '../support/given';

/** A value and the state that follows it, or `undefined` for the end. */
export type Unfolded<T, State> = readonly [value: T, next: State] | undefined;

/**
 * A stream that calls `step` with the state for each value that is wanted. `step` gives, or resolves to,
 * `[value, nextState]`, or `undefined` to end. If it fails, the stream gives that error and ends;
 * `retry` and `timeout` are as `mapAsync`'s.
 *
 * @example
 * const pages = _.unfold(1, async (page) => (page > 2 ? undefined : [`page ${page}`, page + 1]));
 * console.log(await pages.toArray());
 * // => [ 'page 1', 'page 2' ]
 */
export function unfold<T, State>(
  state: State,
  step: (state: State, context: TaskContext) => Unfolded<T, State> | PromiseLike<Unfolded<T, State>>,
  options: TaskOptions = {},
): Stream<T> {
  checkFunction('unfold', 'step', step);
  checkOptions('unfold', options);
  const { timeout = Infinity, retry } = options;
  checkAmount('unfold', 'timeout', timeout);
  const policy = retry === undefined ? undefined : toRetryPolicy('unfold', retry);
  return new Stream(new UnfoldSource<T, State>(state, step, timeout, policy));
}

class UnfoldSource<T, State> extends Stage<T> implements TaskOwner<State> {
  private task: Task<State> | undefined = undefined;
  private index = 0;

  constructor(
    private state: State,
    readonly work: (state: State, context: TaskContext) => unknown,
    readonly timeout: number,
    readonly retry: RetryPolicy | undefined,
  ) {
    super('unfold');
  }

  override get holdsResource(): boolean {
    return this.task !== undefined;
  }

  override produce(): void {
    if (this.task === undefined) (this.task = new Task(this, this.state, this.index++)).start();
  }

  override dispose(): void {
    this.task?.cancel();
  }

  settled({ hasFailed, outcome }: Task<State>): void {
    const { output } = this;
    this.task = undefined;
    if (hasFailed) {
      output.finishWith(outcome);
    } else if (outcome === undefined) {
      output.finish();
    } else if (Array.isArray(outcome)) {
      this.state = outcome[1] as State;
      sendOrFinish(output, outcome[0] as T);
      output.run();
    } else {
      output.finishWith(badItem('unfold', '[value, nextState] or undefined', outcome));
    }
  }

  override waitingFor(): string | undefined {
    return this.task && 'to finish a step';
  }
}
