import type { Fault } from '../core/fault';
import { Trait } from '../core/flag';
import type { Keeper, Resource } from '../core/ownership';
import { sendOrFinish, Transform } from '../core/stage';
import { markHandled } from '../support/protection';
import type { TaskContext } from './attempt';
import type { Holder, Wait } from './holder';

/** What a stage sends for a task that has succeeded. */
export const enum Sends {
  Result,
  Value,
  /** The value, if the result is truthy. */
  ValueIfKept,
}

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

export type AsyncCallback<T> = (value: T, context: TaskContext) => unknown;

/** What the stages behind `mapAsync` and its kin have in common. */
export abstract class AsyncStage<T, U> extends Transform<T, U> implements Holder, Resource {
  /** A subclass attaches to its source last, once its own fields are set. */
  constructor(
    name: string,
    readonly callback: AsyncCallback<T>,
    protected readonly sends: Sends,
  ) {
    super(name, undefined, sends === Sends.Result ? Trait.None : Trait.Verbatim);
    this.output.own(this);
  }

  get keeper(): Keeper {
    return this.output.keeperOfInputs() ?? AWAITS;
  }

  /** Cancels the work in flight. */
  abstract close(): void;

  abstract untilClear(): Wait;

  /** The values of the tasks in hand. */
  protected abstract heldValues(): Iterable<T>;

  /** The results that wait to be sent. */
  protected abstract heldResults(): Iterable<unknown>;

  override end(): void {
    this.output.run();
  }

  /** Takes the result of an attempt that was cancelled or had timed out. */
  cameLate(result: unknown): void {
    if (this.sends === Sends.Result) this.output.discard(result);
  }

  /** What is in hand. A result is the callback's to close, unless the next stage would have opened it. */
  *[Symbol.iterator](): Generator {
    if (this.sends !== Sends.Result) yield* this.heldValues();
    else if (this.output.keeper?.isDirect === true) yield* this.heldResults();
  }

  /** Sends what came of one value. */
  protected send(value: T, result: unknown, fault: Fault | undefined): void {
    const { output, sends } = this;
    if (fault !== undefined) output.fail(fault);
    else if (sends === Sends.Result) sendOrFinish(output, result as U);
    else if (sends === Sends.Value || result) output.send(value as unknown as U);
  }
}
