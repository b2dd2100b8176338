import type { Channel } from '../core/channel';
import type { Sink } from '../core/protocol';
import { Queue } from '../support/queue';
import { Join } from './join';

/** A join that opens all its inner sources first, and then asks each for one value at a time. */
export abstract class Gather<T, Out> extends Join<Out, Lane<T>> {
  protected readonly all: Lane<T>[] = [];
  /** The lanes to ask next. */
  readonly due = new Queue<Lane<T>>();
  /** How many lanes have ended. */
  protected ended = 0;

  override value(item: unknown): void {
    const lane = new Lane(this, this.output, this.all.length);
    if (!this.open(item, lane)) return;
    this.all.push(lane);
    this.due.push(lane);
  }

  override end(): void {
    this.output.run();
  }

  override produce(): void {
    const { due, input, output } = this;
    if (input !== undefined) {
      input.resume();
      return;
    }
    while (output.ready) {
      if (due.length > 0) due.shift().input?.resume();
      else if (!this.step()) return;
    }
  }

  /** A lane has given the value that it was asked for. */
  abstract received(lane: Lane<T>, value: T): void;

  closed(_lane: Lane<T>): void {
    this.ended++;
  }

  /** Acts once every lane that was due has been asked. Says whether there may be more to do. */
  protected abstract step(): boolean;

  protected lanes(): Iterable<Lane<T>> {
    return this.all;
  }
}

export class Lane<T> implements Sink<T> {
  input: Channel<T> | undefined = undefined;

  constructor(
    private readonly stage: Gather<T, unknown>,
    readonly output: Channel,
    readonly index: number,
  ) {}

  value(value: T): void {
    this.input?.pause();
    this.stage.received(this, value);
    this.output.run();
  }

  error(error: unknown): void {
    this.input?.pause();
    this.stage.due.push(this);
    this.output.fail(error);
    this.output.run();
  }

  end(): void {
    this.stage.closed(this);
    this.output.run();
  }
}
