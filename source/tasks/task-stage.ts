import { contextOf, finishInContext, isInContext } from '../core/context';
import { Fault } from '../core/fault';
import type { Inquiry, Wait } from '../core/nature';
import type { Description } from '../core/protocol';
import type { Origin } from '../core/stage';
import { Queue, untilShifted } from '../support/queue';
import { type AsyncCallback, AsyncStage, Sends } from './async-stage';
import { describeTasks } from './describe-tasks';
import { Keys, type KeysOwner, type Line } from './keys';
import type { LimiterQueue } from './limiter-queue';
import { Task, type TaskOwner } from './task';
import type { Schedule, TaskRules } from './task-options';

/** How many times `concurrency` a stage with keys reads ahead, unless it keeps the order. */
const READ_AHEAD = 16;

/** How many values may wait for their key where `concurrency` has no limit, and so sets none on them. */
const MOST_WAITING = 1024;

/* eslint-disable @typescript-eslint/unbound-method -- a context calls the method on its object */

/** Runs a task for each value: several at a time, or with keys, time-outs, retries or a limiter. */
export class TaskStage<T, U> extends AsyncStage<T, U> implements TaskOwner<T>, KeysOwner<T> {
  protected readonly keys: Keys<T> | undefined;
  /** In order, every task until it is sent; otherwise only those that have settled. */
  protected readonly queue = new Queue<Task<T>>();
  /** In no order. */
  protected readonly unsettled: Task<T>[] = [];
  /** The keys whose failure has been sent. They go on once the reader asks for more, and so has not stopped at it. */
  private readonly failed: Line<T>[] = [];
  /** The last task to be started. While it waits for the limiter, a stage that follows that reads no more. */
  private newest: Task<T> | undefined = undefined;

  constructor(
    name: string,
    source: Origin<T>,
    callback: AsyncCallback<T>,
    sends: Sends,
    protected readonly schedule: Schedule<T>,
    readonly rules: TaskRules,
  ) {
    super(name, callback, sends);
    this.keys = schedule.keyOf && new Keys(this, schedule.keyOf, schedule.keyConcurrency);
    this.output.keep(this);
    source._outlet().attach(this);
  }

  get isOpen(): boolean {
    return this.unsettled.length > 0 || (this.keys?.straggling.size ?? 0) > 0;
  }

  hasSlot(): boolean {
    return (this.keys?.running ?? this.unsettled.length) < this.concurrency && !this.output.finished;
  }

  override value(value: T): void {
    this.accept(new Task(this, value, this.index++));
    if (this.isFull()) this.input?.pause();
  }

  override error(fault: Fault): void {
    const task = new Task(this, undefined as T, -1);
    this.enlist(task);
    task.settle(undefined, fault);
    if (this.isFull()) this.input?.pause();
  }

  override produce(): void {
    const { keys, output } = this;
    this.context ??= contextOf(this);
    this.sendSettled();
    if (keys !== undefined) this.advance(keys);
    if (!output.ready) return;
    if (this.input === undefined) {
      if (this.isSpent()) finishInContext(this);
    } else if (!this.isFull()) {
      this.input.resume();
    }
  }

  start(task: Task<T>): void {
    const { weigh } = this.schedule;
    try {
      if (weigh !== undefined) task.weight = weigh(task.value);
    } catch (error) {
      task.settle(undefined, new Fault(error, { value: task.value }));
    }
    if (this.output.finished || task.isSettled) return;
    if (this.schedule.concurrency === undefined) {
      this.newest = task;
      this.rules.limiter?.followers.add(this.wake);
    }
    task.start();
  }

  settled(task: Task<T>): void {
    const { keys, output, queue, unsettled } = this;
    const moved = unsettled.pop() as Task<T>;
    if (moved !== task) unsettled[(moved.slot = task.slot)] = moved;
    if (unsettled.length === 0) this.rules.limiter?.followers.delete(this.wake);
    if (!this.schedule.isOrdered) queue.push(task);
    const first = queue.at(0) as Task<T>;
    if (first !== task) first.blockedAt ??= Date.now();
    if (!output.ready || first !== task) output.guard(this.sends === Sends.Result ? task.result : task.value);
    if (keys === undefined) this.sendSettled();
    else this.leave(task, keys);
    if (this.input?.paused !== false) output.run();
  }

  admitted(): void {
    if (this.schedule.concurrency === undefined && this.input?.paused !== false) this.wake();
  }

  close(): void {
    const { limiter } = this.rules;
    limiter?.followers.delete(this.wake);
    for (const task of [...this.unsettled.splice(0), ...(this.keys?.straggling ?? [])]) task.cancel();
    while (this.queue.length > 0) this.queue.pop();
    limiter?.serveSoon();
  }

  override isSpent(): boolean {
    return this.size() === 0;
  }

  override describe(): Description {
    const { concurrency, keys, queue, unsettled } = this;
    const isReading = !this.isFull() && this.input !== undefined;
    return {
      waitingFor: describeTasks({ concurrency, isReading, queue, unsettled, unstarted: keys?.waiting ?? 0 }),
    };
  }

  protected *untilClear(_inquiry: Inquiry): Wait {
    if (!this.schedule.isOrdered) for (const task of [...this.unsettled]) while (!task.isSettled) yield;
    yield* untilShifted(this.queue);
  }

  protected *heldValues(): Generator<T> {
    for (const task of this.queue) if (task.isSettled) yield task.value;
    for (const task of this.unsettled) yield task.value;
  }

  protected *heldResults(): Generator {
    for (const task of this.queue) if (task.isSettled) yield task.result;
  }

  protected get concurrency(): number {
    return this.schedule.concurrency ?? (this.rules.limiter as LimiterQueue).concurrency;
  }

  /** True while the last task waits for a limiter that sets the stage's pace. */
  protected get isInLine(): boolean {
    return this.newest?.ticket !== undefined;
  }

  /** How many items may have come in and not gone out. */
  protected room(): number {
    const { concurrency } = this;
    const { isOrdered, keyOf, readAhead } = this.schedule;
    if (keyOf === undefined)
      return readAhead === undefined || readAhead < concurrency ? concurrency : readAhead;
    return readAhead ?? (isOrdered ? concurrency : concurrency * READ_AHEAD);
  }

  protected isFull(): boolean {
    const { concurrency, readAhead } = this.schedule;
    const { keys } = this;
    if (keys === undefined && readAhead === undefined && concurrency !== undefined)
      return this.size() >= concurrency;
    const room = this.room();
    if (this.size() >= room || this.isInLine || !this.hasSlot()) return true;
    return (
      keys !== undefined &&
      room === Infinity &&
      this.schedule.readAhead === undefined &&
      keys.waiting >= MOST_WAITING
    );
  }

  /** Takes a task on, and starts it as soon as its key allows. */
  protected accept(task: Task<T>): void {
    const { keys } = this;
    const { value } = task;
    this.enlist(task);
    try {
      keys?.enter(task);
    } catch (error) {
      task.settle(undefined, new Fault(error, { value }));
      return;
    }
    if (keys === undefined) this.start(task);
    else keys.advance();
    if (!task.hasBegun) this.output.guard(value);
  }

  protected enlist(task: Task<T>): void {
    task.slot = this.unsettled.push(task) - 1;
    if (this.schedule.isOrdered) this.queue.push(task);
  }

  /** How many items have come in and not gone out. */
  private size(): number {
    return this.queue.length + (this.schedule.isOrdered ? 0 : this.unsettled.length);
  }

  private leave(task: Task<T>, keys: Keys<T>): void {
    if (task.fault !== undefined && task.line !== undefined) task.line.failures++;
    keys.leave(task, this.wake);
    try {
      this.sendSettled();
    } finally {
      this.advance(keys);
    }
  }

  private advance(keys: Keys<T>): void {
    const { failed } = this;
    if (failed.length > 0 && this.output.ready) for (const line of failed.splice(0)) keys.forgive(line);
    keys.advance();
  }

  /** A limiter calls this in the context of whoever freed a slot, in which no earlier stage may run. */
  private readonly wake = (): void => {
    contextOf(this).run(this.goOn, this, undefined);
  };

  private goOn(): void {
    this.keys?.advance();
    this.output.run();
  }

  private sendSettled(): void {
    if (!this.output.ready || this.queue.at(0)?.isSettled !== true) return;
    if (isInContext(this)) this.sendInContext();
    else contextOf(this).run(this.sendInContext, this, undefined);
  }

  private sendInContext(): void {
    const { output, queue } = this;
    while (output.ready && queue.at(0)?.isSettled === true) {
      const { fault, line, result, value } = queue.shift();
      if (fault !== undefined && line !== undefined) this.failed.push(line);
      this.send(value, result, fault);
    }
  }
}
