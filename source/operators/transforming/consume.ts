import { Fault, type FaultOrigin } from '../../core/fault';
import { type Nature, OUT_OF_SIGHT } from '../../core/nature';
import { isNil, type Nil, nil } from '../../core/nil';
import type { Description } from '../../core/protocol';
import { toStream } from '../../sources/to-stream';
import type { Next } from '../../sources/types';
import { PushNextStage } from '../../stages/push-next-stage';
import type { Push } from '../../stages/push-stage';
import { Stream } from '../../stream/stream';

/**
 * The handler of `consume`. `error` is `null` for a value and for the end, though it is typed as an `Error`
 * to match Highland's types.
 */
export type ConsumeHandler<T, U> = (error: Error, value: T | Nil, push: Push<U>, next: Next<U>) => unknown;

/**
 * Makes an operator of your own from a function that handles one item at a time.
 *
 * `handle` is called with each value, with each error, and at the end with the value `_.nil`. It can call:
 *
 * - `push(null, value)` or `push(error)` to emit an item
 * - `push(null, _.nil)` to end the stream
 * - `next()` to ask for the next item
 * - `next(source)` to continue the stream with another source
 *
 * If it throws, that error is emitted.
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
  const stream = new Stream(new ConsumeStage(this, handle));
  (stream as unknown as Resumable).resume = resumeOrAdvance;
  return stream;
}

/** The main entry's streams have this method. */
interface Resumable {
  resume: (this: Stream<unknown>) => Stream<unknown>;
}

/** As in Highland, to resume a stream that is flowing unread is to call `next` on its handler's behalf. */
function resumeOrAdvance(this: Stream<unknown>): Stream<unknown> {
  const { _channel, _hub } = this;
  const flowsUnread = _hub?.byHand === 'flow' && !_hub.output.taken && !_hub.lifecycle.emitsData;
  if (flowsUnread && _channel.producer instanceof ConsumeStage) _channel.producer.stopWaiting();
  return (Object.getPrototypeOf(this) as Resumable).resume.call(this);
}

export class ConsumeStage<T, U> extends PushNextStage<T, U> {
  constructor(
    source: Stream<T>,
    readonly callback: ConsumeHandler<T, U>,
  ) {
    super('consume', source, toStream);
  }

  get nature(): Nature {
    return { ...OUT_OF_SIGHT, errors: 'handles' };
  }

  /** @compiled */
  override value(value: T): void {
    this.call(null, value, this.push, this.next);
  }

  override error(fault: Fault): void {
    this.lastFault = fault;
    this.call(fault.error, undefined as T, this.push, this.next);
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
    // A source that it hands over to is not read, but released with the rest.
    const next: Next<U> = (source) => {
      if (source) this.output.own(toStream(source));
    };
    this.call(null, nil, push, next);
  }

  stopWaiting(): void {
    this.isWaiting = false;
  }

  override describe(): Description {
    return this.input === undefined ? { waitingFor: 'to push nil' } : super.describe();
  }

  protected override proceed(): void {
    if (!this.isWaiting) super.proceed();
  }

  protected override recover(fault: Fault): void {
    this.output.fail(this.input === undefined ? Fault.fatal(fault) : fault);
    if (this.input === undefined) this.output.stop();
    else this.step();
  }

  protected override interrupted(): void {
    this.isWaiting = false;
  }

  /** @compiled */
  private call(error: unknown, value: T | Nil, push: Push<U>, next: Next<U>): void {
    const { callback } = this;
    this.isWaiting = this.isHandling = true;
    try {
      const result = callback(error as Error, value, push, next);
      if (result !== undefined) this.watch(result, originOfItem(error, value));
    } catch (thrown) {
      this.caught(thrown, originOfItem(error, value));
    } finally {
      this.isHandling = false;
    }
    this.handled();
  }

  /** @compiled */
  private handled(): void {
    if (this.isWaiting) this.input?.pause();
    else if (this.input?.paused === true) this.output.run();
  }
}

export function originOfItem(error: unknown, value: unknown): FaultOrigin | undefined {
  return error === null && !isNil(value) ? { value } : undefined;
}
