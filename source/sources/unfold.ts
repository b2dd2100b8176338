import { type Context, inContext } from '../core/context';
import { type Nature, PULLED } from '../core/nature';
import type { Resource } from '../core/ownership';
import type { Description } from '../core/protocol';
import { sendOrFinish, Stage } from '../core/stage';
import { Stream } from '../stream/stream';
import { checkFunction, checkOptions } from '../support/arguments';
import { badItem } from '../support/given';
import type { TaskContext } from '../tasks/attempt';
import { Task, type TaskOwner } from '../tasks/task';
import { TASK_OPTIONS, type TaskOptions, type TaskRules, toTaskRules } from '../tasks/task-options';

/** A value and the state that follows it, or `undefined` for the end. */
export type Unfolded<T, State> = readonly [value: T, next: State] | undefined;

/**
 * Makes a stream by calling `step` again and again, each time with the state that it last returned.
 *
 * - `step` returns `[value, nextState]`, or `undefined` to end the stream. It may be async.
 * - It is called only when a value is needed. If it fails, the stream ends with that error.
 * - `retry`, `timeout` and `limiter` apply to each call, as in `mapAsync`.
 *
 * @example
 * const fetchPage = async (cursor: string) => ({ title: `page ${cursor}`, next: cursor === 'a' ? 'b' : null });
 * const pages = _.unfold('a' as string | null, async (cursor) => {
 *   if (cursor === null) return undefined;
 *   const { title, next } = await fetchPage(cursor);
 *   return [title, next];
 * });
 * console.log(await pages.toArray());
 * // => [ 'page a', 'page b' ]
 */
export function unfold<T, State>(
  state: State,
  step: (state: State, context: TaskContext) => Unfolded<T, State> | PromiseLike<Unfolded<T, State>>,
  options: TaskOptions = {},
): Stream<T> {
  checkFunction('unfold', 'step', step);
  checkOptions('unfold', options, TASK_OPTIONS);
  const { timeout, retry, limiter } = options;
  return new Stream(
    new UnfoldSource<T, State>(state, step, toTaskRules('unfold', { timeout, retry, limiter })),
  );
}

class UnfoldSource<T, State> extends Stage<T> implements TaskOwner<State>, Resource {
  context: Context | undefined = undefined;
  private task: Task<State> | undefined = undefined;
  private index = 0;

  constructor(
    private state: State,
    readonly callback: (state: State, context: TaskContext) => unknown,
    readonly rules: TaskRules,
  ) {
    super('unfold');
    this.output.own(this);
  }

  get nature(): Nature {
    return PULLED;
  }

  get isOpen(): boolean {
    return this.task !== undefined;
  }

  override produce(): void {
    if (this.task === undefined) (this.task = new Task(this, this.state, this.index++)).start();
  }

  close(): void {
    this.task?.cancel();
    this.rules.limiter?.serveSoon();
  }

  cameLate(result: unknown): void {
    if (Array.isArray(result)) this.output.discard(result[0]);
  }

  settled(task: Task<State>): void {
    // eslint-disable-next-line @typescript-eslint/unbound-method -- it is called on this
    inContext(this, this.send, task);
  }

  private send({ fault, result }: Task<State>): void {
    const { output } = this;
    this.task = undefined;
    if (fault !== undefined) {
      output.finishWith(fault);
    } else if (result === undefined) {
      output.finish();
    } else if (Array.isArray(result)) {
      this.state = result[1] as State;
      sendOrFinish(output, result[0] as T);
      output.run();
    } else {
      output.finishWith(badItem('unfold', '[value, nextState] or undefined', result));
    }
  }

  override describe(): Description {
    const isInLine = this.task?.ticket !== undefined;
    return { waitingFor: this.task && (isInLine ? 'to get its turn from the limiter' : 'to finish a step') };
  }
}
