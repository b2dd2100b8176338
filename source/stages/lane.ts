import type { Channel } from '../core/channel';
import type { Fault } from '../core/fault';
import { type Nil, nil } from '../core/nil';
import type { Sink } from '../core/protocol';
import { Stage } from '../core/stage';

/** A stage that reads through lanes. */
export interface LaneOwner<T> {
  readonly output: Channel;
  /** Not needed by a stage that has only passing lanes. */
  received?(value: T, lane: Lane<T>): void;
  failed(fault: Fault, lane: Lane<T>): void;
  closed(lane: Lane<T>): void;
}

/** A source that can make its next value on the spot, which spares a lane a resume and a pause. */
export abstract class Lender<T> extends Stage<T> {
  /** How many values are still to come, as far as that is known. */
  get remaining(): number {
    return 0;
  }

  /** Gives the next value, or `nil` if the next item has to come through the channel. */
  abstract lend(): T | Nil;
}

/** How many values the channel's source is known to have left. */
export function stillToCome({ producer }: Channel): number {
  return producer instanceof Lender ? producer.remaining : 0;
}

/** Reads one of a stage's several inputs, and tells the stage what comes. */
export class Lane<T> implements Sink<T> {
  input: Channel<T> | undefined = undefined;
  readonly output: Channel;
  /** The items that were read before the lane's turn. */
  held: (T | Fault)[] | undefined = undefined;
  private lender: Lender<T> | undefined = undefined;

  constructor(
    private readonly owner: LaneOwner<T>,
    /** Its place among the stage's lanes. */
    readonly index = 0,
  ) {
    this.output = owner.output;
  }

  read(channel: Channel<T>): void {
    channel.attach(this);
    const { producer } = channel;
    this.lender = producer instanceof Lender ? (producer as Lender<T>) : undefined;
  }

  /** Has the source give its next item. */
  ask(): void {
    this.input?.resume();
  }

  /** Takes the next value straight from the source, if the lane is paused and that can be done. Or gives `nil`. */
  borrow(): T | Nil {
    const { input, lender } = this;
    return lender !== undefined && input === lender.output && input.isIdle() ? lender.lend() : nil;
  }

  value(value: T): void {
    this.owner.received?.(value, this);
  }

  error(fault: Fault): void {
    this.owner.failed(fault, this);
  }

  end(): void {
    this.owner.closed(this);
  }
}

/** A lane whose values go straight to the stage's output, so that the compiler can follow them. */
export class PassingLane<T> extends Lane<T> {
  /** @compiled */
  override value(value: T): void {
    this.output.send(value);
  }
}
