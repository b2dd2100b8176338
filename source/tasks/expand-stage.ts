import { Fault } from '../core/fault';
import { fieldsAsMemory, jointMemory, type Memory, type Nature, type Wait } from '../core/nature';
import type { Origin } from '../core/stage';
import { checkKey } from '../support/given';
import { untilShifted } from '../support/queue';
import { warnOnce } from '../support/warnings';
import { type AsyncCallback, Sends } from './async-stage';
import { Attempt, type TaskContext } from './attempt';
import { Task, type TaskOwner } from './task';
import type { Schedule, TaskRules } from './task-options';
import { TaskStage } from './task-stage';

/** The second argument of the callback of `expand`. */
export interface ExpandContext<T> extends TaskContext {
  /** Queues more work. It counts only if this attempt succeeds. */
  // eslint-disable-next-line @typescript-eslint/no-invalid-void-type -- it may be taken off the context
  add(this: void, value: T): void;
}

/** A value of the source, and all that has been added on its behalf. */
interface Family {
  unsettled: number;
}

class ExpandAttempt<T> extends Attempt implements ExpandContext<T> {
  /** Unset once it has been taken. */
  #added: T[] | undefined = [];

  readonly add = (value: T): void => {
    if (this.#added !== undefined) this.#added.push(value);
    else
      warnOnce(
        'expand: add was called after its callback had finished, and is ignored. Await the work that calls it.',
      );
  };

  static take<T>(attempt: ExpandAttempt<T>): T[] {
    const added = attempt.#added ?? [];
    attempt.#added = undefined;
    return added;
  }
}

class ExpandTask<T> extends Task<T> {
  added: T[] = [];

  constructor(
    owner: TaskOwner<T>,
    value: T,
    index: number,
    readonly family: Family,
  ) {
    super(owner, value, index);
    family.unsettled++;
  }

  protected override newAttempt(): Attempt {
    return new ExpandAttempt<T>(this.index);
  }

  protected override complete(result: unknown, attempt: Attempt): void {
    if (attempt instanceof ExpandAttempt) this.added = ExpandAttempt.take(attempt as ExpandAttempt<T>);
    super.complete(result, attempt);
  }
}

/**
 * Runs tasks that may add more. Added work is in memory anyway, so all of it goes to the lines of its keys, and
 * one busy key holds up no other. Without keys, each task is a line of its own.
 */
export class ExpandStage<T, U> extends TaskStage<T, U> {
  private readonly state = { seen: new Set() };
  private readonly hasKeys: boolean;
  private isAdding = false;

  constructor(
    source: Origin<T>,
    callback: AsyncCallback<T>,
    schedule: Schedule<T>,
    rules: TaskRules,
    private readonly identify: ((value: T) => unknown) | undefined,
  ) {
    let count = 0;
    const keyOf = schedule.keyOf ?? (() => count++);
    super('expand', source, callback, Sends.Result, { ...schedule, keyOf, isOrdered: false }, rules);
    this.hasKeys = schedule.keyOf !== undefined;
  }

  override get nature(): Nature {
    const nature = super.nature;
    return {
      ...nature,
      remembers: jointMemory(nature.remembers as Memory, fieldsAsMemory(this.state, 'seen')),
    };
  }

  /** Results that wait for the reader count, or added work would run on without it. */
  override hasSlot(): boolean {
    const { keys, queue } = this;
    return (
      super.hasSlot() && !this.isAdding && !this.isInLine && queue.length + (keys?.running ?? 0) < this.room()
    );
  }

  override value(value: T): void {
    this.add(value, { unsettled: 0 });
    if (this.isFull()) this.input?.pause();
  }

  override settled(task: Task<T>): void {
    if (task instanceof ExpandTask) {
      const { added, family } = task as ExpandTask<T>;
      const { isAdding } = this;
      // None starts before this task's result has gone out.
      this.isAdding = true;
      for (const value of added.splice(0)) this.add(value, family);
      this.isAdding = isAdding;
      family.unsettled--;
    }
    if (this.isFull()) this.input?.pause();
    super.settled(task);
  }

  protected override room(): number {
    return this.hasKeys ? super.room() : Math.max(this.concurrency, this.schedule.readAhead ?? 0);
  }

  protected override *untilClear(): Wait {
    const families = new Set(
      this.unsettled.flatMap((task) => (task instanceof ExpandTask ? [task.family] : [])),
    );
    for (const family of families) while (family.unsettled > 0) yield;
    yield* untilShifted(this.queue);
  }

  private add(value: T, family: Family): void {
    try {
      if (!this.isNew(value)) return;
    } catch (error) {
      this.error(new Fault(error, { value }));
      return;
    }
    this.accept(new ExpandTask(this, value, this.index++, family));
  }

  private isNew(value: T): boolean {
    const { identify } = this;
    const { seen } = this.state;
    if (identify === undefined) return true;
    const key = identify(value);
    checkKey(this.name, key);
    return seen.size < seen.add(key).size;
  }
}
