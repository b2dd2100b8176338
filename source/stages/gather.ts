import type { Fault } from '../core/fault';
import { isNil } from '../core/nil';
import { Queue } from '../support/queue';
import { Join } from './join';
import { Lane } from './lane';

/** A join that opens all its inner sources first, and then asks each for one value at a time. */
export abstract class Gather<T, Out> extends Join<T, Out> {
  protected readonly lanes: Lane<T>[] = [];
  /** The lanes to ask next. */
  protected readonly due = new Queue<Lane<T>>();
  /** How many lanes have ended. */
  protected ended = 0;

  override value(source: unknown): void {
    const lane = new Lane(this, this.lanes.length);
    if (!this.open(lane, source)) return;
    this.lanes.push(lane);
    this.due.push(lane);
  }

  /** @compiled */
  override produce(): void {
    const { due, input, output } = this;
    if (input !== undefined) {
      input.resume();
      return;
    }
    while (output.wantsMore()) {
      if (due.length === 0) {
        if (this.step()) continue;
        return;
      }
      const lane = due.shift();
      const value = lane.borrow();
      if (isNil(value)) lane.input?.resume();
      else this.gathered(value, lane);
    }
  }

  received(value: T, lane: Lane<T>): void {
    lane.input?.pause();
    this.gathered(value, lane);
    this.output.run();
  }

  override failed(fault: Fault, lane: Lane<T>): void {
    lane.input?.pause();
    this.due.push(lane);
    super.failed(fault, lane);
    this.output.run();
  }

  closed(_lane: Lane<T>): void {
    this.ended++;
    this.output.run();
  }

  /** A lane has given the value that it was asked for. */
  protected abstract gathered(value: T, lane: Lane<T>): void;

  /** Acts once every lane that was due has been asked. Says whether there may be more to do. */
  protected abstract step(): boolean;
}
