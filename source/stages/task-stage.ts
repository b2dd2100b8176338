import { Fault } from '../core/fault';
import type { Description } from '../core/protocol';
import type { Origin } from '../core/stage';
import { Queue, untilShifted } from '../support/queue';
import { type AsyncCallback, AsyncStage, Sends } from './async-stage';
import type { Budget } from './budget';
import type { Wait } from './holder';
import { Keys } from './keys';
import { Task, type TaskOwner } from './task';
import type { Schedule, TaskRules } from './task-options';

/** How many times `concurrency` a stage with keys reads ahead, unless it keeps the order. */
const READ_AHEAD = 16;

/** How many values may wait for their key where `concurrency` has no limit, and so sets none on them. */
const MOST_WAITING = 1024;

/** Runs a task for each value: several at a time, or with keys, time-outs, retries or a limiter. */
export class TaskStage<T, U> extends AsyncStage<T, U> implements TaskOwner<T> {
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

  constructor(
    name: string,
    source: Origin<T>,
    callback: AsyncCallback<T>,
    sends: Sends,
    { concurrency, isOrdered, keyOf, readAhead }: Schedule<T>,
    readonly rules: TaskRules,
  ) {
    super(name, callback, sends);
    this.isOrdered = isOrdered;
    this.ownConcurrency = concurrency;
    this.readAhead = readAhead;
    this.keys = keyOf && new Keys(keyOf);
    this.output.keep(this);
    source._outlet().attach(this);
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

  *untilClear(): Wait {
    if (!this.isOrdered) for (const task of [...this.unsettled]) while (!task.isSettled) yield;
    yield* untilShifted(this.queue);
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

  protected *heldValues(): Generator<T> {
    for (const task of this.queue) if (task.isSettled) yield task.value;
    for (const task of this.unsettled) yield task.value;
  }

  protected *heldResults(): Generator {
    for (const task of this.queue) if (task.isSettled) yield task.result;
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
    const { output, queue } = this;
    while (output.ready && queue.at(0)?.isSettled === true) {
      const { fault, result, value } = queue.shift();
      this.send(value, result, fault);
    }
  }
}
