import type { Channel } from '../core/channel';
import { type Caller, contextOf } from '../core/context';
import { isNil } from '../core/nil';
import { Plan } from '../stream/plan';
import { Stream } from '../stream/stream';
import { isTurnOverdue } from '../support/fairness';
import { CallbackSource, callTask, type Task } from './callback';

/** A join that makes the call of a plan itself. */
export interface CallReader extends Caller {
  /** The call has its `result`. */
  answered(call: CallPlan): void;
  /** Builds the calls that it has in hand, and goes on as their ordinary reader. */
  reveal(): void;
}

export const enum CallState {
  New,
  /** The function is on the stack. */
  Calling,
  Waiting,
  /** The result waits for the join. */
  Unread,
  /** The result is being sent on. */
  Sending,
  /** The stream has ended. The join may still hold its result. */
  Read,
}

/** The stream of a wrapped callback function. A join can make the call and take its result, with no stage between. */
export class CallPlan extends Plan<Stream<unknown>> {
  state = CallState.New;
  result: unknown = undefined;
  /** The join, until it has sent the result on or adopted the stage. */
  private reader: CallReader | undefined = undefined;
  private stage: CallbackSource<unknown> | undefined = undefined;

  constructor(
    private readonly task: Task,
    private readonly receiver: unknown,
    private readonly parameters: readonly unknown[],
  ) {
    super();
  }

  get isFresh(): boolean {
    return this.state === CallState.New;
  }

  /** Calls the function, in the reader's context. Only a plain result is dealt with here, and all else by the stage. */
  start(reader: CallReader): void {
    this.reader = reader;
    this.state = CallState.Calling;
    try {
      const result = callTask(this.task, this.receiver, this.parameters, this.answer.bind(this));
      if (result instanceof Promise) this.built().watch(result);
    } catch (thrown) {
      this.built().threw(thrown);
    } finally {
      if (this.stage !== undefined) this.stage.isCalling = false;
      else if ((this.state as CallState) === CallState.Calling) this.state = CallState.Waiting;
    }
  }

  /** Sends the result. Afterwards the join is through with the plan, unless that has been built meanwhile. */
  sendTo(output: Channel): void {
    const { result } = this;
    this.result = undefined;
    this.state = CallState.Sending;
    try {
      output.send(result);
    } finally {
      this.forget();
      this.stage?.output.finish();
      this.stage?.output.leave(true);
    }
  }

  /** The join has taken the result, and keeps it for itself. */
  forget(): void {
    this.state = CallState.Read;
    this.reader = undefined;
  }

  build(): void {
    if (this.reader === undefined) this.make();
    else this.reader.reveal();
  }

  /** Makes the stage, as it would be now. */
  make(): Channel {
    const { parameters, receiver, state, task } = this;
    const progress = state === CallState.New ? 'new' : state < CallState.Unread ? 'waiting' : 'answered';
    const { output } = this.become(
      (this.stage = new CallbackSource(task, receiver, parameters, undefined, progress)),
    );
    this.reader = undefined;
    this.stage.isCalling = state === CallState.Calling;
    if (state === CallState.Sending) output.enter();
    if (state === CallState.Unread) output.send(this.result);
    if (state === CallState.Unread || state === CallState.Read) output.finish();
    if (state === CallState.Read) output.resume();
    return output;
  }

  private built(): CallbackSource<unknown> {
    if (this.stage === undefined) this.build();
    return this.stage as CallbackSource<unknown>;
  }

  private answer(error: unknown, result: unknown): void {
    const { reader, state } = this;
    const isLate = state === CallState.Waiting;
    if (
      error ||
      reader === undefined ||
      state > CallState.Waiting ||
      isNil(result) ||
      (isLate && isTurnOverdue())
    ) {
      this.built().answer(error, [result], undefined);
      return;
    }
    this.state = CallState.Unread;
    this.result = result;
    // A pool or a queue may call back from any context.
    // eslint-disable-next-line @typescript-eslint/unbound-method -- it is called on the reader
    if (isLate) contextOf(reader).run(reader.answered, reader, this);
    else reader.answered(this);
  }
}

/** The plan of a wrapped callback's stream that nothing has touched. */
export function openCallOf(value: unknown): CallPlan | undefined {
  const core = value instanceof Stream ? value._core : undefined;
  return core instanceof CallPlan && core.state === CallState.New ? core : undefined;
}
