import { Fault } from '../core/fault';
import { Trait } from '../core/flag';
import type { Keeper, Resource } from '../core/ownership';
import type { Description } from '../core/protocol';
import { type Origin, sendOrFinish, Transform } from '../core/stage';
import { checkBoolean, checkCount, checkFunction } from '../support/arguments';
import { toSelector } from '../support/given';
import { markHandled } from '../support/protection';
import { Queue } from '../support/queue';
import type { Budget } from './budget';
import type { Holder, Wait } from './holder';
import { Keys } from './keys';
import { Task, type TaskContext, type TaskOwner } from './task';
import { type AsyncOptions, type TaskRules, toTaskRules } from './task-options';

/** What a stage sends for a task that has succeeded. */
export const enum Sends {
  Result,
  Value,
  /** The value, if the result is truthy. */
  ValueIfKept,
}

/** How many times `concurrency` a stage with keys reads ahead, unless it keeps the order. */
const READ_AHEAD = 16;

/** How many values may wait for their key where `concurrency` has no limit, and so sets none on them. */
const MOST_WAITING = 1024;

/** The values from which a task's are made may be promises. */
const MAY_AWAIT: Keeper = {
  isDirect: false,
  get indirect() {
    return MAY_AWAIT;
  },
  guard: markHandled,
  adopt: () => undefined,
};

/** Values that wait for a task may be promises, which the task will await. */
const AWAITS: Keeper = { isDirect: false, indirect: MAY_AWAIT, guard: markHandled, adopt: () => undefined };

/** Runs a task for each value, some at a time. It is `mapAsync` and its kin. */
export class TaskStage<T, U> extends Transform<T, U> implements Holder, TaskOwner<T>, Resource {
  readonly rules: TaskRules;
  private readonly isOrdered: boolean;
  /** Unset if the stage follows its limiter's. */
  private readonly ownConcurrency: number | undefined;
  private readonly readAhead: number | undefined;
  private readonly keys: Keys<T> | undefined;
  /** In order, every task until it is sent; otherwise only those that have settled. */
  private readonly queue = new Queue<Task<T>>();
  /** In no order. */
  private readonly unsettled: Task<T>[] = [];
  /** The last task to be started. While it waits for the limiter, a stage that follows that reads no more. */
  private newest: Task<T> | undefined = undefined;
  private index = 0;

  /** The caller has checked that `options` is an object. */
  constructor(
    name: string,
    source: Origin<T>,
    readonly work: (value: T, context: TaskContext) => unknown,
    options: AsyncOptions<T>,
    private readonly sends: Sends,
  ) {
    super(name, undefined, sends === Sends.Result ? Trait.None : Trait.Verbatim);
    checkFunction(name, 'its callback', work);
    const { limiter, concurrency = limiter ? undefined : 1, ordered = true, key, readAhead } = options;
    if (concurrency !== undefined) checkCount(name, 'concurrency', concurrency);
    if (readAhead !== undefined) checkCount(name, 'readAhead', readAhead);
    checkBoolean(name, 'ordered', ordered);
    this.rules = toTaskRules(name, options);
    this.isOrdered = ordered;
    this.ownConcurrency = concurrency;
    this.readAhead = readAhead;
    this.keys = key === undefined ? undefined : new Keys(toSelector(name, 'key', key));
    this.output.own(this);
    this.output.keep(this);
    source._outlet().attach(this);
  }

  get keeper(): Keeper {
    return this.output.keeperOfInputs() ?? AWAITS;
  }

  get isOpen(): boolean {
    return this.unsettled.length > 0;
  }

  override value(value: T): void {
    const task = this.add(value, this.index++);
    let isFree;
    try {
      isFree = this.keys?.enter(task) ?? true;
    } catch (error) {
      task.settle(undefined, new Fault(error, { value }));
    }
    if (isFree === true) this.start(task);
    if (isFree !== true || task.ticket !== undefined) this.output.guard(value);
    if (this.isFull) this.input?.pause();
  }

  override error(fault: Fault): void {
    this.add(undefined as T, -1).settle(undefined, fault);
    if (this.isFull) this.input?.pause();
  }

  override end(): void {
    this.output.run();
  }

  override produce(): void {
    const { output } = this;
    this.sendSettled();
    if (!output.ready) return;
    if (this.input === undefined) {
      if (this.size === 0) output.finish();
    } else if (!this.isFull) {
      this.input.resume();
    }
  }

  settled(task: Task<T>): void {
    const { output, queue, unsettled } = this;
    const moved = unsettled.pop() as Task<T>;
    if (moved !== task) unsettled[(moved.slot = task.slot)] = moved;
    if (unsettled.length === 0) this.rules.budget?.followers.delete(this.wake);
    if (!this.isOrdered) queue.push(task);
    if (!output.ready || queue.at(0) !== task)
      output.guard(this.sends === Sends.Result ? task.result : task.value);
    try {
      this.sendSettled();
    } finally {
      // Only now, as a consumer that stops at an error must not have the key's next value started.
      this.keys?.leave(task, this.start);
    }
    if (this.input?.paused !== false) output.run();
  }

  admitted(): void {
    if (this.ownConcurrency === undefined && this.input?.paused === true) this.output.run();
  }

  cameLate(result: unknown): void {
    if (this.sends === Sends.Result) this.output.discard(result);
  }

  close(): void {
    const { budget } = this.rules;
    budget?.followers.delete(this.wake);
    for (const task of this.unsettled.splice(0)) task.cancel();
    while (this.queue.length > 0) this.queue.pop();
    budget?.serveSoon();
  }

  override isSpent(): boolean {
    return this.size === 0;
  }

  /** The values in hand. A result is the callback's to close, unless the next stage would have opened it. */
  *[Symbol.iterator](): Generator {
    const isResult = this.sends === Sends.Result;
    if (isResult && this.output.keeper?.isDirect !== true) return;
    for (const task of this.queue) if (task.isSettled) yield isResult ? task.result : task.value;
    if (!isResult) for (const task of this.unsettled) yield task.value;
  }

  *untilClear(): Wait {
    if (!this.isOrdered) for (const task of [...this.unsettled]) while (!task.isSettled) yield;
    yield* this.queue.untilShifted();
  }

  override describe(): Description {
    const { concurrency, keys, unsettled } = this;
    if (unsettled.some(({ ticket }) => ticket !== undefined))
      return { waitingFor: 'to get its turn from the limiter' };
    if (keys !== undefined && keys.waiting > 0)
      return { waitingFor: `to finish a task (values that wait for their key: ${keys.waiting})` };
    if (!this.isFull && this.input !== undefined) return {};
    const busy = `${Math.min(this.size, concurrency)} of ${concurrency} slots are busy`;
    return { waitingFor: `to finish a task (${busy})` };
  }

  private get concurrency(): number {
    return this.ownConcurrency ?? (this.rules.budget as Budget).concurrency;
  }

  /** How many items have come in and not gone out. */
  private get size(): number {
    return this.queue.length + (this.isOrdered ? 0 : this.unsettled.length);
  }

  private get isFull(): boolean {
    const { concurrency, keys, size } = this;
    if (this.ownConcurrency === undefined && this.newest?.ticket !== undefined) return true;
    if (keys === undefined) return size >= concurrency;
    if (keys.busy >= concurrency) return true;
    const readAhead = this.readAhead ?? (this.isOrdered ? concurrency : concurrency * READ_AHEAD);
    if (readAhead === Infinity && this.readAhead === undefined) return keys.waiting >= MOST_WAITING;
    return size >= readAhead;
  }

  private add(value: T, index: number): Task<T> {
    const task = new Task(this, value, index);
    task.slot = this.unsettled.push(task) - 1;
    if (this.isOrdered) this.queue.push(task);
    return task;
  }

  private readonly start = (task: Task<T>): void => {
    if (this.output.finished) return;
    if (this.ownConcurrency === undefined) {
      this.newest = task;
      this.rules.budget?.followers.add(this.wake);
    }
    task.start();
  };

  private readonly wake = (): void => {
    this.output.run();
  };

  private sendSettled(): void {
    const { output, queue, sends } = this;
    while (output.ready && queue.at(0)?.isSettled === true) {
      const { fault, result, value } = queue.shift();
      if (fault !== undefined) output.fail(fault);
      else if (sends === Sends.Result) sendOrFinish(output, result as U);
      else if (sends === Sends.Value || result) output.send(value as unknown as U);
    }
  }
}
