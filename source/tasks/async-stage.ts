import type { Caller, Context } from '../core/context';
import type { Fault } from '../core/fault';
import { Trait } from '../core/flag';
import { type Inquiry, type Nature, STATELESS, type Wait } from '../core/nature';
import type { Keeper, Resource } from '../core/ownership';
import { sendOrFinish, Transform } from '../core/stage';
import { markHandled } from '../support/protection';
import type { TaskContext } from './attempt';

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
export abstract class AsyncStage<T, U> extends Transform<T, U> implements Resource, Caller {
  /** Looked up at the first demand, as the consumer may be away by the time that a value comes. */
  context: Context | undefined = undefined;
  /** The next value's position in the stream. */
  protected index = 0;

  /** A subclass attaches to its source last, once its own fields are set. */
  constructor(
    name: string,
    readonly callback: AsyncCallback<T>,
    protected readonly sends: Sends,
  ) {
    super(name, undefined, sends === Sends.Result ? Trait.None : Trait.Verbatim);
    this.output.own(this);
  }

  get nature(): Nature {
    const restore = (index: number): void => void (this.index = index);
    // Only the callback's second parameter shows the index.
    const remembers = { save: () => this.index, restore, isMoot: this.callback.length < 2 };
    return { ...STATELESS, errors: 'holds', holds: this.untilClear.bind(this), remembers };
  }

  override get callbackName(): string | undefined {
    const name: unknown = this.callback.name;
    return typeof name === 'string' ? /^(?:bound )*([\p{ID_Continue}$]+)$/u.exec(name)?.[1] : undefined;
  }

  get keeper(): Keeper {
    return this.output.keeperOfInputs() ?? AWAITS;
  }

  /** Cancels the work in flight. */
  abstract close(): void;

  protected abstract untilClear(inquiry: Inquiry): Wait;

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
