import { Fault } from '../core/fault';
import type { Inquiry, Wait } from '../core/nature';
import type { Keeper } from '../core/ownership';
import { type Origin, sendOrFinish } from '../core/stage';
import { Timer } from '../stages/timer';
import { countSteps } from '../support/fairness';
import { type AsyncCallback, Sends } from './async-stage';
import { BatchTask, Gathering } from './batch-task';
import type { LimiterQueue } from './limiter-queue';
import type { Task } from './task';
import type { Schedule, TaskRules } from './task-options';
import { TaskStage } from './task-stage';

/** How values are gathered into batches. */
export interface Batching<T> {
  readonly size: number;
  readonly within: number;
  readonly isolate: ((error: Error) => unknown) | undefined;
  readonly weigh: ((value: T) => number) | undefined;
}

/** Runs a task for each batch of its values, and sends an item for each value. */
export class BatchesStage<T, U> extends TaskStage<T[], U> {
  private filling = new Gathering<T>();
  /** True if the batch that is filling goes as soon as there is a slot. */
  private isDue = false;
  /** True while a batch's items go out, between which nothing else may. */
  private isSending = false;
  private readonly timer = new Timer(this.output);

  constructor(
    source: Origin<T>,
    callback: AsyncCallback<T[]>,
    schedule: Schedule<T[]>,
    rules: TaskRules,
    private readonly batching: Batching<T>,
  ) {
    super('mapBatches', source as Origin<never>, callback, Sends.Result, schedule, rules);
  }

  /** Its values go to the callback as they are, so a long array need not be searched for promises to await. */
  override get keeper(): Keeper {
    return super.keeper.indirect;
  }

  /**
   * The stage's tasks are batches, but its input gives single values.
   *
   * @compiled
   */
  override value(value: unknown): void {
    const { size, weigh, within } = this.batching;
    if (weigh !== undefined && !this.makeRoomFor(value as T, weigh)) return;
    const count = this.filling.values.push(value as T);
    if (count >= size) this.dispatchSoon();
    else if (count === 1 && within !== Infinity) this.timer.start(within, this.dispatchSoon.bind(this));
  }

  /** In order, an error keeps its place in the batch, unless it is an abort. */
  override error(fault: Fault): void {
    const { faults, values } = this.filling;
    if (fault.isAbort) this.filling = new Gathering();
    if (fault.isAbort || values.length === 0 || !(this.schedule.isOrdered || fault.isFatal))
      super.error(fault);
    else if (faults.push([values.length, fault]) >= this.batching.size || fault.isFatal) this.dispatchSoon();
  }

  override end(): void {
    this.dispatchSoon();
  }

  override produce(): void {
    if (this.isSending) return;
    if (this.isDue) this.dispatchIfFree();
    super.produce();
  }

  override settled(task: Task<T[]>): void {
    super.settled(task);
    if (this.isDue) this.output.run();
  }

  override isSpent(): boolean {
    return this.filling.values.length === 0 && !this.isSending && super.isSpent();
  }

  protected override isFull(): boolean {
    return this.isDue || super.isFull();
  }

  protected override *untilClear(inquiry: Inquiry): Wait {
    const { filling } = this;
    while (this.filling === filling && filling.values.length > 0) {
      if (inquiry.isOverdue && !this.isDue) this.dispatchSoon();
      else yield;
    }
    yield* super.untilClear(inquiry);
  }

  protected override *heldResults(): Generator {
    for (const items of super.heldResults()) yield* (items as unknown[] | undefined) ?? [];
  }

  protected override send(values: T[], result: unknown, fault: Fault | undefined): void {
    const { output } = this;
    if (fault === undefined) countSteps(values.length);
    else output.fail(fault);
    this.isSending = true;
    try {
      for (const item of (result as unknown[] | undefined) ?? []) {
        if (item instanceof Fault) output.fail(item);
        else sendOrFinish(output, item as U);
      }
    } finally {
      this.isSending = false;
    }
  }

  /** Weighs a value, and cuts the batch if both would be too heavy to start. Says whether the value can go in. */
  private makeRoomFor(value: T, weigh: (value: T) => number): boolean {
    let weight;
    try {
      weight = weigh(value);
    } catch (error) {
      this.error(new Fault(error, { value }));
      return false;
    }
    if (this.filling.weight + weight > (this.rules.limiter as LimiterQueue).heaviest) this.dispatch();
    this.filling.weights.push(weight);
    this.filling.weight += weight;
    if (this.isFull()) this.input?.pause();
    return true;
  }

  private dispatchSoon(): void {
    this.isDue = this.filling.values.length > 0;
    if (this.isDue) this.dispatchIfFree();
    if (this.isFull()) this.input?.pause();
    if (this.input?.paused !== false) this.output.run();
  }

  private dispatchIfFree(): void {
    if (this.hasSlot()) this.dispatch();
  }

  private dispatch(): void {
    const { filling, index } = this;
    this.filling = new Gathering();
    this.isDue = false;
    this.timer.close();
    this.index += filling.values.length;
    this.accept(new BatchTask(this, filling, index, this.batching.isolate));
  }
}
