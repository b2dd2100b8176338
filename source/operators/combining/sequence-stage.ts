import type { Channel } from '../../core/channel';
import { type Context, inContext, keptInContext } from '../../core/context';
import type { Fault } from '../../core/fault';
import { Trait } from '../../core/flag';
import { rootOf } from '../../core/graph';
import { type Nature, OPENS_STREAMS } from '../../core/nature';
import { isNil } from '../../core/nil';
import type { Keeper } from '../../core/ownership';
import { Transform } from '../../core/stage';
import { readInPlace } from '../../plans/read-in-place';
import { type ChainReader, openChainOf, StepPlan } from '../../plans/step-plan';
import { blame } from '../../sources/blame';
import { CallPlan, type CallReader, CallState, openCallOf } from '../../plans/call-plan';
import { openInner } from '../../sources/to-stream';
import { Forwarder } from '../../stages/forwarder';
import { type Lane, type LaneOwner, PassingLane } from '../../stages/lane';
import type { Stream } from '../../stream/stream';

/** A stage that reads some of its values as streams, each to its end. */
export abstract class Nesting<T, U> extends Forwarder<T, U> {
  constructor(
    name: string,
    source: Stream<T>,
    readonly keeper: Keeper,
  ) {
    super(name, undefined, Trait.Verbatim);
    source._outlet().attach(this);
  }

  get nature(): Nature {
    return OPENS_STREAMS;
  }

  override inlet(): undefined {
    return undefined;
  }

  override isSpent(): boolean {
    return true;
  }
}

export class SequenceStage<T, U> extends Nesting<T, U> implements LaneOwner<U>, ChainReader<U>, CallReader {
  context: Context | undefined = undefined;
  private makesCalls = false;
  /** The inner stream that is being read in place. */
  private plan: StepPlan | CallPlan | undefined = undefined;
  /** Reads an inner stream that cannot nest any further, which costs less than handing over to a relay. */
  private lane: Lane<U> | undefined = undefined;
  /** True if the stage has had to pause its own input to wait for the lane's end. */
  private isWaiting = false;

  constructor(
    name: string,
    source: Stream<T>,
    readonly callback: (value: T) => unknown,
    keeper: Keeper,
  ) {
    super(name, source, keeper);
    this.callback = keptInContext(callback, this.output);
  }

  /** @compiled */
  override value(value: T): void {
    const { callback, output } = this;
    let result;
    let inner;
    try {
      result = callback(value);
      if (!isNil(result) && !Array.isArray(result)) inner = openInner<U>(result);
    } catch (error) {
      output.fail(error, { value });
      return;
    }
    if (inner !== undefined) {
      this.read(inner, value);
    } else if (isNil(result)) {
      output.finish();
    } else {
      const values = result as U[];
      // A consumer may change the array meanwhile.
      for (let index = 0, { length } = values; index < length && index < values.length; index++) {
        const item = values[index] as U;
        if (isNil(item)) return;
        // As in Highland, a hole is no value.
        if (item !== undefined || index in values) output.send(item);
      }
    }
  }

  get takesAll(): boolean {
    return false;
  }

  take(value: U): boolean {
    this.output.send(value);
    return this.output.ready;
  }

  adopt(outlet: Channel<U>, isUnread = false): void {
    const lane = (this.lane ??= new PassingLane(this));
    this.plan = undefined;
    lane.read(outlet);
    // Also if it is to be paused, as a pause goes no further than a channel that is paused already.
    if (!isUnread) outlet.resume();
    if (this.output.paused) outlet.pause();
  }

  answered(call: CallPlan): void {
    const { output } = this;
    if (!output.ready) {
      output.guard(call.result);
      return;
    }
    try {
      call.handOn(output);
    } finally {
      if (this.plan === call && call.state === CallState.Read) this.planEnded();
    }
  }

  override reveal(): void {
    const { plan } = this;
    if (plan instanceof CallPlan) this.adopt(plan.make() as Channel<U>, plan.isHeldUp);
    else plan?.build();
  }

  failed(fault: Fault): void {
    this.output.fail(fault.survived());
  }

  closed(): void {
    if (this.isWaiting) this.output.run();
  }

  override stall(): void {
    // Steps that are read in place would not notice until their next result.
    if (this.plan instanceof StepPlan || this.plan?.isInStep === true) this.reveal();
    const inner = this.lane?.input;
    this.input?.pause();
    if (inner === undefined && this.plan === undefined) return;
    this.isWaiting = true;
    inner?.pause();
  }

  /** A run of calls that answer at once then needs only one switch of context. */
  protected override proceed(): void {
    const { plan } = this;
    if (plan instanceof CallPlan && plan.state === CallState.Sent) {
      plan.end();
      this.plan = undefined;
    } else if (plan !== undefined) {
      // eslint-disable-next-line @typescript-eslint/unbound-method -- it is called on this
      if (plan instanceof CallPlan && plan.state === CallState.Unread) inContext(this, this.answered, plan);
      return;
    }
    // eslint-disable-next-line @typescript-eslint/unbound-method -- it is called on this
    if (this.makesCalls) inContext(this, this.readOn, undefined);
    else this.readOn();
  }

  private planEnded(): void {
    this.plan = undefined;
    this.closed();
  }

  private readOn(): void {
    (this.lane?.input ?? this.input)?.resume();
  }

  private read(inner: Stream<U>, value: T): void {
    const { output } = this;
    const plan = output.ready ? (openCallOf(inner) ?? openChainOf(inner)) : undefined;
    const outlet = plan === undefined ? inner._outlet() : undefined;
    if (outlet !== undefined && !this.keeper.isDirect) blame(outlet, value, this);
    if (
      outlet !== undefined &&
      (!output.ready || !outlet.available || rootOf(outlet).producer instanceof Transform)
    ) {
      this.forward(inner, 'part');
      return;
    }
    this.isWaiting = false;
    this.plan = plan;
    try {
      if (plan === undefined) this.adopt(outlet as Channel<U>);
      // eslint-disable-next-line @typescript-eslint/unbound-method -- it is called on this
      else if (plan instanceof CallPlan) inContext(this, this.call, plan);
      else if (readInPlace(plan, this)) this.planEnded();
    } finally {
      this.isWaiting = this.plan !== undefined || this.lane?.input !== undefined;
      if (this.isWaiting) this.input?.pause();
    }
  }

  private call(plan: CallPlan): void {
    this.makesCalls = true;
    plan.start(this);
  }
}
