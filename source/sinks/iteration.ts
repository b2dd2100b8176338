import type { Channel } from '../core/channel';
import { Closing } from '../core/closing';
import { Context } from '../core/context';
import type { Fault } from '../core/fault';
import type { Description, Sink } from '../core/protocol';
import { cancel } from '../core/release';
import { Stream } from '../stream/stream';
import { strathError, warn } from '../support/errors';
import { afterTurn, isTurnDue } from '../support/fairness';
import { Queue } from '../support/queue';
import { Collector } from './results';

/**
 * Returns an iterator over a synchronous stream.
 *
 * It throws the stream's first error. It also throws if the stream would have to wait for an item. Leaving
 * the loop early closes the stream.
 *
 * @example
 * for (const n of _([1, 2]).map((n) => n * 2).toIterator()) console.log(n);
 * // => 2
 * // => 4
 */
export function toIterator<T>(this: Stream<T>): IterableIterator<T> {
  return new SyncReader(this, 'toIterator');
}

/**
 * Returns the values of a synchronous stream as an array.
 *
 * It throws the stream's first error. It also throws if the stream would have to wait for an item.
 *
 * @example
 * console.log(_([1, 2]).map((n) => n * 2).toArraySync());
 * // => [ 2, 4 ]
 */
export function toArraySync<T>(this: Stream<T>): T[] {
  const terminal = new Collector<T>('toArraySync');
  let result: T[] | undefined;
  let failure: unknown;
  terminal.read(
    this,
    (values) => (result = values),
    ({ error }) => {
      failure = error;
      terminal.input?.pause();
    },
  );
  if (result !== undefined) return result;
  const error = failure ?? wouldWait('toArraySync');
  cancel(terminal, 'toArraySync', { error });
  throw error as Error;
}

/**
 * Returns a web `ReadableStream` of the values.
 *
 * It reads one value each time that one is asked for. The first error fails it, and cancelling it closes this
 * stream, with the reason as the error that stopped it.
 *
 * @example
 * console.log(await new Response(_(['a', 'b']).map((text) => new TextEncoder().encode(text)).toWebStream()).text());
 * // => ab
 */
export function toWebStream<T>(this: Stream<T>): ReadableStream<T> {
  const iterator = new AsyncReader(this, 'toWebStream');
  let isCancelled = false;
  return new ReadableStream<T>(
    {
      start(controller) {
        iterator.interrupt = (error) => {
          isCancelled = true;
          controller.error(error);
          iterator.cancel(error).catch(warn);
        };
      },
      async pull(controller) {
        const result = await iterator.next();
        if (isCancelled) return;
        if (result.done === true) controller.close();
        else controller.enqueue(result.value);
      },
      async cancel(reason) {
        isCancelled = true;
        await iterator.cancel(reason);
      },
    },
    { highWaterMark: 0 },
  );
}

const DONE = Object.freeze({ done: true, value: undefined });

function wouldWait(name: string): Error {
  return strathError(
    'WOULD_WAIT',
    `${name}: the stream would have to wait. Use toArray() or for await instead.`,
  );
}

/** Takes one item each time that it is asked. The first error releases the stream. */
class Reader<T> implements Sink<T> {
  input: Channel<T> | undefined = undefined;
  readonly handsOn = true;
  /** What has come and not been collected. */
  protected result: IteratorResult<T, undefined> | undefined = undefined;
  protected failure: unknown = undefined;

  constructor(
    source: Stream<T>,
    readonly name: string,
  ) {
    source._outlet().attach(this);
  }

  value(value: T): void {
    this.input?.pause();
    // In this order it has the shape of V8's own results, in which a promise need not look for `then`.
    this.result = { value, done: false };
    this.received();
  }

  error({ error }: Fault): void {
    this.failure = error;
    this.close();
  }

  end(): void {
    this.received();
  }

  describe(): Description {
    return { name: this.name, waitingFor: 'to ask for the next item' };
  }

  protected close(error = this.failure): void {
    cancel(this, this.name, { error });
    this.received();
  }

  protected received(): void {
    // The caller of `take` is still on the stack.
  }

  /** The next result if it is there at once; throws the stream's error. */
  protected take(): IteratorResult<T, undefined> | undefined {
    if (this.result === undefined) this.input?.resume();
    const { failure, result } = this;
    this.result = this.failure = undefined;
    if (failure !== undefined) throw failure as Error;
    return result ?? (this.input === undefined ? DONE : undefined);
  }
}

class SyncReader<T> extends Reader<T> implements IterableIterator<T> {
  next(): IteratorResult<T, undefined> {
    const result = this.take();
    if (result !== undefined) return result;
    this.failure = wouldWait(this.name);
    this.close();
    return this.next();
  }

  return(): IteratorResult<T, undefined> {
    this.close();
    return DONE;
  }

  throw(error: unknown): never {
    this.close(error);
    throw error;
  }

  [Symbol.iterator](): this {
    return this;
  }
}

type Result<T> = IteratorResult<T, undefined>;

/** The iterator of `for await`. */
export class AsyncReader<T> extends Reader<T> implements AsyncIterableIterator<T> {
  /** Noted now, as the first call of `next` may come from anywhere. */
  context = new Context(this);
  declare interrupt?: (error: unknown) => void;
  /** The calls of `next` that have yet to be answered. */
  private readonly requests = new Queue<(answer: Result<T> | Promise<Result<T>>) => void>();
  private awaited: Closing | undefined = undefined;
  private isAnswering = false;

  /** The loop is left only after the clean-up that was started. */
  get closing(): Closing {
    return (this.awaited ??= new Closing());
  }

  next(): Promise<Result<T>> {
    const isFirst = this.requests.length === 0;
    const mustWait = isFirst && isTurnDue();
    if (mustWait) afterTurn(this.received.bind(this));
    const answer = isFirst && !mustWait ? this.answer() : undefined;
    if (answer !== undefined) return Promise.resolve(answer);
    return new Promise((resolve) => {
      this.requests.push(resolve);
    });
  }

  return(): Promise<Result<T>> {
    return this.cancel(undefined);
  }

  /** What `yield*` passes an error to. */
  throw(error: unknown): Promise<never> {
    this.close(error);
    return this.rejectWhenClosed(error);
  }

  /** As `return`, with a reason for the source. */
  cancel(reason: unknown): Promise<Result<T>> {
    this.close(reason);
    return Promise.resolve(this.done());
  }

  [Symbol.asyncIterator](): this {
    return this;
  }

  protected override received(): void {
    const { requests } = this;
    if (this.isAnswering || requests.length === 0) return;
    this.isAnswering = true;
    while (requests.length > 0) {
      const answer = this.answer();
      if (answer === undefined) break;
      requests.shift()(answer);
    }
    this.isAnswering = false;
  }

  /** What `next` is to give, if that is known yet. */
  private answer(): Result<T> | Promise<Result<T>> | undefined {
    try {
      const result = this.take();
      return result === DONE ? this.done() : result;
    } catch (error) {
      return this.rejectWhenClosed(error);
    }
  }

  private rejectWhenClosed(error: unknown): Promise<never> {
    const { closing } = this;
    closing.giveUp();
    return new Promise((_resolve, reject) => {
      closing.whenDone(reject.bind(undefined, error));
    });
  }

  private done(): Result<T> | Promise<Result<T>> {
    return this.awaited?.settled().then(() => DONE) ?? DONE;
  }
}

declare module '../stream/stream' {
  interface Stream<T> {
    /**
     * Lets you read the stream with `for await`.
     *
     * It reads one value for each pass of the loop. An error is thrown, and leaving the loop closes the
     * stream.
     *
     * @example
     * for await (const n of _([1, 2])) console.log(n);
     * // => 1
     * // => 2
     */
    [Symbol.asyncIterator](): AsyncIterableIterator<T>;
  }
}

/** Lets `for await` read streams. */
export function installIteration(): void {
  Stream.prototype[Symbol.asyncIterator] = readAsync;
}

function readAsync<T>(this: Stream<T>): AsyncIterableIterator<T> {
  return new AsyncReader(this, 'for await');
}
