import { type Nil, nil } from '../../core/nil';
import { toStream } from '../../sources/to-stream';
import type { Next } from '../../sources/types';
import type { Push } from '../../stages/scripted';
import { Stepped } from '../../stages/stepped';
import { Stream } from '../../stream/stream';
import { ignore } from '../../support/guards';

/** As in Highland's types, `error` is declared an `Error`; it is `null` for a value and for the end. */
export type ConsumeHandler<T, U> = (error: Error, value: T | Nil, push: Push<U>, next: Next<U>) => unknown;

/**
 * Makes an operator by hand. `handle` gets each error, each value and at last `nil`. It sends items
 * with `push`, ends the stream by pushing `nil`, and calls `next()` for the next item or
 * `next(source)` to hand over to another source. What it throws is an error item.
 *
 * @example
 * _([1, 2])
 *   .consume<number>((error, value, push, next) => {
 *     if (_.isNil(value)) return push(null, _.nil);
 *     push(error, value);
 *     if (!error) push(null, value);
 *     next();
 *   })
 *   .toArray(console.log);
 * // => [ 1, 1, 2, 2 ]
 */
export function consume<T, U>(this: Stream<T>, handle: ConsumeHandler<T, U>): Stream<U> {
  return new Stream(new ConsumeStage(this, handle));
}

class ConsumeStage<T, U> extends Stepped<T, U> {
  private isHandling = false;

  constructor(
    source: Stream<T>,
    private readonly handle: ConsumeHandler<T, U>,
  ) {
    super('consume', source, toStream);
  }

  override value(value: T): void {
    this.call(null, value, this.push, this.next);
  }

  override error(error: unknown): void {
    this.call(error, undefined as T, this.push, this.next);
  }

  override end(): void {
    this.call(null, nil, this.push, this.next);
  }

  /** The handler gets its `nil`, at which many clean up; the ending itself is left to `destroy`. */
  override flush(): void {
    if (this.isWaiting || this.isHandling || this.input === undefined) return;
    const push: Push<U> = (error, value) => {
      if (value !== nil) this.push(error, value);
    };
    this.call(null, nil, push, ignore);
  }

  override force(): void {
    this.isWaiting = false;
  }

  override waitingFor(): string | undefined {
    return this.input === undefined ? 'to push nil' : super.waitingFor();
  }

  protected override proceed(): void {
    if (!this.isWaiting) super.proceed();
  }

  protected override step(): void {
    if (this.isHandling) this.isWaiting = false;
    else super.step();
  }

  protected override recover(): void {
    if (this.input === undefined) this.output.stop();
    else this.step();
  }

  protected override interrupted(): void {
    this.isWaiting = false;
  }

  private call(error: unknown, value: T | Nil, push: Push<U>, next: Next<U>): void {
    const { handle } = this;
    this.isWaiting = this.isHandling = true;
    try {
      this.watch(handle(error as Error, value, push, next));
    } catch (thrown) {
      this.caught(thrown);
    } finally {
      this.isHandling = false;
    }
    this.handled();
  }

  private handled(): void {
    if (this.isWaiting) this.input?.pause();
    else if (this.input?.paused === true) this.output.run();
  }
}
