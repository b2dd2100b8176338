import type { Channel } from '../core/channel';
import { Fault } from '../core/fault';
import type { Description, Sink } from '../core/protocol';
import { cancel } from '../core/release';
import {
  closedEarly,
  type Destination,
  inletOf,
  isDestination,
  openDestination,
} from '../interop/destination';
import { readerFailures } from '../interop/node-stream';
import type { Stream } from '../stream/stream';
import { check, checkBoolean, warnOfUnknownOptions } from '../support/arguments';
import { hasMethod, ignore, isObject } from '../support/guards';
import { defer } from '../support/schedule';
import { signalOf, type SignalOptions, Terminal } from './terminal';

export interface PipeOptions {
  /** Whether to end the destination at the stream's end. True by default. */
  end?: boolean | undefined;
}

/** A Node writable, or a Strath stream. */
export interface Writable {
  write(value: never): unknown;
  end(): unknown;
  on(event: 'drain', listener: () => void): unknown;
}

/**
 * Writes the values to `destination` with back-pressure, and returns `destination`.
 *
 * - It starts on the next turn of the event loop. For a promise of the outcome, prefer `pipeTo`.
 * - Each error is emitted as an `error` event on this stream, and writing goes on. With no listener, the
 *   first error is thrown.
 * - If the destination closes, this stream is closed too.
 *
 * @example
 * _(['to ', 'stdout\n']).pipe(process.stdout);
 * // => to stdout
 */
export function pipe<T, Target extends Writable>(
  this: Stream<T>,
  destination: Target,
  options?: PipeOptions,
): Target {
  check(
    hasMethod(destination, 'write') && hasMethod(destination, 'on'),
    'pipe',
    'destination',
    'a writable stream',
    destination,
  );
  if (isObject(options)) warnOfUnknownOptions('pipe', options, ['end']);
  const sink = new Pipe(this, destination, options?.end !== false);
  if (hasMethod(destination, 'emit')) destination.emit('pipe', this);
  defer(() => sink.input?.resume());
  return destination;
}

/**
 * Stops piping to `destination`, and keeps the remaining items for another reader.
 *
 * With no argument, it stops the current pipe.
 *
 * @twin none
 * @example
 * const words = _(['kept']);
 * words.pipe(process.stdout);
 * words.unpipe(process.stdout).toArray(console.log);
 * // => [ 'kept' ]
 */
export function unpipe<T>(this: Stream<T>, destination?: Writable): Stream<T> {
  const { sink } = this._outlet();
  if (sink instanceof Pipe && (destination ?? sink.target) === sink.target) sink.unpipe();
  return this;
}

/**
 * Writes the values to a Node or web writable, and resolves when they have been flushed.
 *
 * If either side fails, or `signal` fires, it closes this stream, destroys the destination and rejects. With
 * `end: false`, the destination is neither ended nor destroyed.
 *
 * A destroyed destination drops what it had not yet written out. To keep the values that came before an
 * error, put `stopOnError` in front, and throw the error once `pipeTo` has resolved.
 *
 * @example
 * await _(['saved']).pipeTo(new WritableStream({ write: (word) => console.log(word) }));
 * // => saved
 */
export function pipeTo<T>(
  this: Stream<T>,
  destination: Writable | WritableStream<T>,
  options?: PipeOptions & SignalOptions,
): Promise<void> {
  check(isDestination(destination), 'pipeTo', 'destination', 'a writable stream', destination);
  const signal = signalOf('pipeTo', options, ['end', 'signal']);
  const { end = true } = options ?? {};
  checkBoolean('pipeTo', 'end', end);
  return new PipeTo(this, destination, end).toPromise(this, signal);
}

class Pipe<T> implements Sink<T> {
  input: Channel<T> | undefined = undefined;
  readonly output: Channel | undefined;
  readonly reportsErrors = true;
  readonly handsOn = true;
  private readonly destination: Destination;
  private isFull = false;

  constructor(
    private readonly source: Stream<T>,
    readonly target: Writable,
    private readonly ends: boolean,
  ) {
    this.output = inletOf(target);
    source._outlet().attach(this);
    this.destination = openDestination(target, {
      drained: () => {
        if (!this.isFull) return;
        this.isFull = false;
        this.input?.resume();
      },
      closed: () => {
        this.destination.leave();
        cancel(this, 'a closed pipe destination', { error: readerFailures.get(target) });
      },
    });
  }

  value(value: T): void {
    try {
      this.isFull = !this.destination.write(value);
    } catch (error) {
      this.error(new Fault(error));
    }
    if (this.isFull) this.input?.pause();
  }

  error(fault: Fault): void {
    try {
      this.source._report(fault.error);
    } catch (unheard) {
      this.destination.leave();
      cancel(this, 'pipe', { error: fault.error });
      throw unheard;
    }
  }

  end(): void {
    this.destination.leave();
    if (this.ends) this.destination.end();
  }

  /** The destination is told, so the error is not thrown for want of a listener here. */
  interrupt(error: unknown): void {
    cancel(this, 'pipe', { error });
    if (this.ends) void this.destination.abort(error);
    else this.destination.leave();
    if (!this.ends || this.source.listenerCount('error') > 0) this.source._report(error);
  }

  unpipe(): void {
    this.destination.leave();
    this.input?.detach();
    if (hasMethod(this.target, 'emit')) this.target.emit('unpipe', this.source);
  }

  describe(): Description {
    return {
      name: 'pipe',
      waitingFor: this.isFull ? 'to have its destination drain' : 'to start, on the next turn',
    };
  }
}

class PipeTo extends Terminal<unknown, undefined> {
  readonly output: Channel | undefined;
  private destination: Destination | undefined = undefined;

  constructor(
    private readonly source: Stream<unknown>,
    private readonly target: unknown,
    private readonly ends: boolean,
  ) {
    super('pipeTo');
    this.output = inletOf(target);
  }

  override get handsOn(): boolean {
    return true;
  }

  value(value: unknown): void {
    try {
      if (this.destination?.write(value) === false) this.input?.pause();
    } catch (error) {
      this.fail(error);
    }
  }

  end(): void {
    this.source._lingering = this;
    try {
      if (this.ends) this.destination?.end();
      else this.destination?.flush();
    } catch (error) {
      this.fail(error);
    }
  }

  override describe(): Description {
    return { name: this.name, waitingFor: 'to have its destination drain' };
  }

  protected override start(): void {
    this.destination = openDestination(this.target, {
      countsWrites: !this.ends,
      // A promise waits, so the destination must close when its reader has had enough.
      released: ignore,
      drained: () => this.input?.resume(),
      failed: (error) => {
        this.fail(error);
      },
      closed: () => {
        this.fail(closedEarly());
      },
      flushed: () => {
        this.source._lingering = undefined;
        this.destination?.leave();
        this.succeed(undefined);
      },
    });
  }

  protected override failed(error: unknown): unknown {
    this.source._lingering = undefined;
    if (this.ends) return this.destination?.abort(error);
    this.destination?.leave();
    return undefined;
  }
}
