import type { Channel } from '../core/channel';
import { type Caller, contextOf } from '../core/context';
import { isNil, nil } from '../core/nil';
import { Plan } from '../stream/plan';
import { Stream } from '../stream/stream';
import { isTurnOverdue } from '../support/fairness';
import { CallbackSource, callTask, type Task } from './call-stage';
import { readInPlace } from './read-in-place';
import {
  Chain,
  type ChainReader,
  type ChainStarter,
  type PlannedStage,
  StepKind,
  StepPlan,
} from './step-plan';

/** A join that makes the call of a plan itself. */
export interface CallReader extends Caller {
  /** The call has its `result`. */
  answered(call: CallPlan): void;
  /** Builds the calls that it has in hand, and goes on as their ordinary reader. */
  reveal(): void;
}

/** Where a join has a result go. */
export type Target = Pick<Channel, 'paused' | 'send'>;

export const enum CallState {
  New,
  /** The function is on the stack. */
  Calling,
  Waiting,
  /** The result waits for the join. */
  Unread,
  /** The result is going through the steps, or being sent on. */
  Sending,
  /** Only the end waits for the join. */
  Sent,
  /** The stream has ended. The join may still hold its result, which is `nil` if a step dropped it. */
  Read,
}

/** The stream of a wrapped callback function. A join can make the call and take its result, with no stage between. */
export class CallPlan extends Plan<Stream<unknown>> implements ChainStarter {
  state = CallState.New;
  result: unknown = undefined;
  /** The steps that follow the call. */
  chain: CallChain | undefined = undefined;
  /** The join, until it has read the end or adopted the stage. */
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
    return this.state === CallState.New && this.reader === undefined;
  }

  /** True if its result or its end waits for the join. */
  get isHeldUp(): boolean {
    return this.state === CallState.Unread || this.state === CallState.Sent;
  }

  /** True while the callback of one of its steps is on the stack. */
  get isInStep(): boolean {
    const { chain } = this;
    return chain !== undefined && chain.depth > 0 && chain.depth <= chain.length;
  }

  startChain(): StepPlan | undefined {
    return this.isFresh && this.chain === undefined ? (this.chain = new CallChain(this)).first : undefined;
  }

  /** For a join that will start the call later. */
  claim(reader: CallReader): void {
    this.reader = reader;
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

  /**
   * Takes the result through the steps, and sends it to `target` or else keeps it for the join. The end follows, unless
   * the target has paused meanwhile.
   */
  handOn(target: Target | undefined): void {
    const { chain } = this;
    const result = this.takeResult();
    this.state = CallState.Sending;
    try {
      if (chain === undefined) this.arrive(result, target);
      else chain.carry(result, target);
    } finally {
      if (target?.paused === true) this.state = CallState.Sent;
      else this.end();
      this.stage?.output.finish();
      this.stage?.output.leave(true);
    }
  }

  /** The join has read the end, and is through with the plan. */
  end(): void {
    this.state = CallState.Read;
    this.reader = undefined;
  }

  /** Gives the result that was kept for the join, once. */
  takeResult(): unknown {
    const { result } = this;
    this.result = nil;
    return result;
  }

  /** For what has come through the steps. */
  arrive(value: unknown, target: Target | undefined): void {
    if (target === undefined) this.result = value;
    else target.send(value);
  }

  build(): void {
    if (this.reader === undefined) this.make();
    else this.reader.reveal();
  }

  /** Makes the stages as they would be now, and gives the last one's output. */
  make(): Channel {
    const outlet = this.chain?.make() ?? this.makeSource().output;
    if (this.state === CallState.Read) outlet.resume();
    return outlet;
  }

  makeSource(): CallbackSource<unknown> {
    const { parameters, receiver, state, task } = this;
    const progress = state === CallState.New ? 'new' : state < CallState.Unread ? 'waiting' : 'answered';
    const stage = (this.stage = this.become(new CallbackSource(task, receiver, parameters, progress)));
    const { output } = stage;
    this.reader = undefined;
    stage.isCalling = state === CallState.Calling;
    if (state === CallState.Sending) output.enter();
    if (state === CallState.Unread) output.send(this.result);
    if (progress === 'answered' && state !== CallState.Sending) output.finish();
    return stage;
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
      this.built().answer(error, result);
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

/** The steps that follow a call. It is its own reader, so that no consumer takes it for a chain over an array. */
class CallChain extends Chain implements ChainReader<unknown> {
  declare readonly items: unknown[];
  private target: Target | undefined = undefined;

  constructor(readonly call: CallPlan) {
    super(new StepPlan(StepKind.Source, 'wrapCallback', makeSource, undefined, call, undefined), [undefined]);
    this.first.stream = call.stream;
    this.reader = this;
  }

  get takesAll(): boolean {
    return false;
  }

  override get isUnread(): boolean {
    return this.call.isFresh;
  }

  carry(result: unknown, target: Target | undefined): void {
    this.items[0] = result;
    this.target = target;
    readInPlace(this.last, this);
    this.target = undefined;
  }

  take(value: unknown): boolean {
    this.call.arrive(value, this.target);
    return true;
  }

  adopt(): void {
    // The join attaches to what `make` gives it.
  }

  override spend(): void {
    // The call knows when its end has been read.
  }

  override build(): void {
    this.call.build();
  }

  make(): Channel {
    super.build();
    return this.last.stream._outlet();
  }
}

function makeSource({ given }: StepPlan): PlannedStage {
  return (given as CallPlan).makeSource() as unknown as PlannedStage;
}

/** The plan of a wrapped callback's stream, or of the steps after it, if nothing has touched those and they have no reader. */
export function openCallOf(value: unknown): CallPlan | undefined {
  const core = value instanceof Stream ? value._core : undefined;
  if (core instanceof CallPlan) return core.isFresh && core.chain === undefined ? core : undefined;
  const chain = core instanceof StepPlan ? core.chain : undefined;
  return chain instanceof CallChain && chain.last === core && chain.call.isFresh ? chain.call : undefined;
}
