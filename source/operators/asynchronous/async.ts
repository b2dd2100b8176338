import type { Channel } from '../../core/channel';
import type { Nil } from '../../core/nil';
import { Transform } from '../../core/stage';
import { defer } from '../../sources/simple';
import { protect } from '../../sources/waiting';
import { type RetryOptions, type RetryPolicy, toRetryPolicy } from '../../stages/retry-policy';
import { sendOrFinish } from '../../stages/scripted';
import { Task, type TaskContext, type TaskOwner } from '../../stages/task';
import { Stream } from '../../stream/stream';
import { checkAmount, checkBoolean, checkCount, checkFunction, checkOptions } from '../../support/arguments';
import { Queue } from '../../support/queue';

export interface TaskOptions {
  /** The milliseconds after which an attempt fails and its signal fires. */
  timeout?: number;
  /** Tries a failed item again. */
  retry?: RetryOptions;
}

export interface AsyncOptions extends TaskOptions {
  /** How many items may be under way or waiting for their turn. 1 by default. */
  concurrency?: number;
  /** Whether results keep the order of their values. True by default. */
  ordered?: boolean;
}

/**
 * Gives what `transform`'s promise resolves to, for each value. A rejection is an error in the
 * value's place. Reads at most `concurrency` items ahead.
 *
 * @example
 * const double = async (n: number) => n * 2;
 * console.log(await _([1, 2, 3]).mapAsync(double, { concurrency: 2, retry: { attempts: 3 } }).toArray());
 * // => [ 2, 4, 6 ]
 */
export function mapAsync<T, U>(
  this: Stream<T>,
  transform: (value: T, context: TaskContext) => U | Nil | PromiseLike<U | Nil>,
  options?: AsyncOptions,
): Stream<U> {
  return new Stream(new AsyncStage<T, U>('mapAsync', this, transform, options, sendResult));
}

/**
 * Keeps the values for which `test`'s promise resolves to something truthy. Options as `mapAsync`'s.
 *
 * @example
 * console.log(await _([1, 2, 3]).filterAsync(async (n) => n !== 2).toArray());
 * // => [ 1, 3 ]
 */
export function filterAsync<T>(
  this: Stream<T>,
  test: (value: T, context: TaskContext) => unknown,
  options?: AsyncOptions,
): Stream<T> {
  return new Stream(new AsyncStage<T, T>('filterAsync', this, test, options, sendIfKept));
}

/**
 * Passes each value on once `effect`'s promise has resolved. Options as `mapAsync`'s.
 *
 * @example
 * await _(['a']).tapAsync(async (letter) => console.log(letter)).done();
 * // => a
 */
export function tapAsync<T>(
  this: Stream<T>,
  effect: (value: T, context: TaskContext) => unknown,
  options?: AsyncOptions,
): Stream<T> {
  return tapped('tapAsync', this, effect, options);
}

/**
 * Folds the values into one, awaiting each step. A step that fails gives an error, and the fold goes
 * on without that value.
 *
 * @example
 * console.log(await _([1, 2, 3]).reduceAsync(0, async (sum, n) => sum + n).toPromise());
 * // => 6
 */
export function reduceAsync<T, Memo>(
  this: Stream<T>,
  initial: Memo,
  reducer: (memo: Memo, value: T, context: TaskContext) => Memo | PromiseLike<Memo>,
  options?: TaskOptions,
): Stream<Memo> {
  checkFunction('reduceAsync', 'reducer', reducer);
  if (options !== undefined) checkOptions('reduceAsync', options);
  let memo = initial;
  const step = (value: T, context: TaskContext): unknown => reducer(memo, value, context);
  const stage = new AsyncStage<T, Memo>(
    'reduceAsync',
    this,
    step,
    { ...options, concurrency: 1 },
    (_output, task) => {
      memo = task.outcome as Memo;
    },
  );
  return new Stream(stage).concat(defer(() => [memo]));
}

/** `tapAsync`, under another operator's name. */
export function tapped<T>(
  name: string,
  source: Stream<T>,
  effect: (value: T, context: TaskContext) => unknown,
  options: AsyncOptions | undefined,
): Stream<T> {
  return new Stream(new AsyncStage<T, T>(name, source, effect, options, sendValue));
}

function sendResult<T, U>(output: Channel<U>, { outcome }: Task<T>): void {
  sendOrFinish(output, outcome as U);
}

function sendIfKept<T>(output: Channel<T>, { outcome, value }: Task<T>): void {
  if (outcome) output.send(value);
}

function sendValue<T>(output: Channel<T>, { value }: Task<T>): void {
  output.send(value);
}

class AsyncStage<T, U> extends Transform<T, U> implements TaskOwner<T> {
  readonly timeout: number;
  readonly retry: RetryPolicy | undefined;
  private readonly concurrency: number;
  /** In order, every task until it is sent; otherwise only those that have settled. */
  private readonly queue = new Queue<Task<T>>();
  /** When not in order, the tasks that have yet to settle. */
  private readonly running: Set<Task<T>> | undefined;
  private index = 0;

  constructor(
    name: string,
    source: Stream<T>,
    readonly work: (value: T, context: TaskContext) => unknown,
    options: AsyncOptions = {},
    private readonly deliver: (output: Channel<U>, task: Task<T>) => void,
  ) {
    super(name, undefined);
    checkFunction(name, 'its callback', work);
    checkOptions(name, options);
    const { concurrency = 1, ordered = true, timeout = Infinity, retry } = options;
    checkCount(name, 'concurrency', concurrency);
    checkBoolean(name, 'ordered', ordered);
    checkAmount(name, 'timeout', timeout);
    this.timeout = timeout;
    this.retry = retry === undefined ? undefined : toRetryPolicy(name, retry);
    this.concurrency = concurrency;
    this.running = ordered ? undefined : new Set();
    source._outlet().attach(this);
  }

  override get holdsResource(): boolean {
    return [...(this.running ?? this.queue)].some((task) => !task.isSettled);
  }

  override value(value: T): void {
    this.add(new Task(this, value, this.index++)).start();
    this.holdBackIfFull();
  }

  override error(error: unknown): void {
    this.add(new Task(this, undefined as T, -1)).settle(true, error);
    this.holdBackIfFull();
  }

  override end(): void {
    this.output.run();
  }

  override produce(): void {
    const { input, output } = this;
    this.sendSettled();
    if (!output.ready || this.size >= this.concurrency) return;
    if (input !== undefined) input.resume();
    else if (this.size === 0) output.finish();
  }

  override dispose(): void {
    for (const task of this.running ?? this.queue) task.cancel();
  }

  dropWork(): void {
    this.dispose();
    this.running?.clear();
    while (this.queue.length > 0) this.queue.pop();
    this.output.run();
  }

  override waitingItems(): unknown[] {
    const tasks = [...(this.running ?? []), ...this.queue];
    return tasks.map((task) => (this.deliver === sendResult ? task.outcome : task.value));
  }

  settled(task: Task<T>): void {
    if (this.running?.delete(task) === true) this.queue.push(task);
    if (!this.output.ready || this.queue.at(0) !== task) protect(task.outcome);
    this.sendSettled();
    if (this.input?.paused !== false) this.output.run();
  }

  override waitingFor(): string | undefined {
    const isHeld = this.size >= this.concurrency || this.input === undefined;
    return isHeld ? `to finish a task (${this.size} of ${this.concurrency} slots are busy)` : undefined;
  }

  private get size(): number {
    return this.queue.length + (this.running?.size ?? 0);
  }

  private add(task: Task<T>): Task<T> {
    if (this.running === undefined) this.queue.push(task);
    else this.running.add(task);
    return task;
  }

  private holdBackIfFull(): void {
    if (this.size >= this.concurrency) this.input?.pause();
  }

  private sendSettled(): void {
    const { output, queue } = this;
    while (output.ready && queue.at(0)?.isSettled === true) {
      const task = queue.shift();
      if (task.hasFailed) output.fail(task.outcome);
      else this.deliver(output, task);
    }
  }
}
