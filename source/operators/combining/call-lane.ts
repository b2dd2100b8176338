import type { Channel } from '../../core/channel';
import { type Caller, type Context, inContext } from '../../core/context';
import { type CallPlan, type CallReader, CallState, type Target } from '../../plans/call-plan';
import { Lane, type LaneOwner } from '../../stages/lane';

export interface CallLaneOwner<T> extends LaneOwner<T>, Caller {
  /** Its lanes whose calls have neither ended nor been built. */
  readonly calling: Set<CallLane<T>>;
  reveal(): void;
}

/** A lane that makes the call of a plan itself. It pauses at each item, and at no other time. */
export class CallLane<T> extends Lane<T> implements CallReader, Target {
  paused = true;
  /** Until its stages have been built. */
  private call: CallPlan | undefined;

  constructor(
    private readonly join: CallLaneOwner<T>,
    call: CallPlan,
  ) {
    super(join);
    this.call = call;
    call.claim(this);
    join.calling.add(this);
  }

  get context(): Context | undefined {
    return this.join.context;
  }

  set context(context: Context | undefined) {
    this.join.context = context;
  }

  override ask(): void {
    const { call } = this;
    this.paused = false;
    if (call === undefined) super.ask();
    // eslint-disable-next-line @typescript-eslint/unbound-method -- it is called on this
    else if (call.state === CallState.New) inContext(this, this.start, call);
    else if (call.state === CallState.Sent) this.finish(call);
  }

  answered(call: CallPlan): void {
    try {
      call.handOn(this);
    } finally {
      if (this.call === call && !this.paused) this.finish(call);
    }
  }

  send(value: unknown): void {
    this.paused = true;
    this.value(value as T);
  }

  reveal(): void {
    this.join.reveal();
  }

  /** Builds the stages, and goes on as an ordinary lane. */
  build(): void {
    const outlet = (this.call as CallPlan).make() as Channel<T>;
    this.call = undefined;
    this.join.calling.delete(this);
    this.read(outlet);
    if (this.paused) outlet.pause();
    else outlet.resume();
  }

  private start(call: CallPlan): void {
    call.start(this);
  }

  private finish(call: CallPlan): void {
    call.end();
    this.join.calling.delete(this);
    this.end();
  }
}
