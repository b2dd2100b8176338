import type { Channel } from '../core/channel';
import { lingering } from '../core/graph';
import type { Sink } from '../core/protocol';
import { cancel } from '../core/release';
import { closedEarly, type Destination, isDestination, openDestination } from '../interop/destination';
import { Stream } from '../stream/stream';
import { check, checkBoolean, checkOptions } from '../support/arguments';
import { hasMethod } from '../support/guards';
import { defer } from '../support/schedule';
import { type SignalOptions, Terminal } from './terminal';

export interface PipeOptions {
  /** Whether to end the destination at the stream's end. True by default. */
  end?: boolean | undefined;
}

/** A Node writable, or a stream of ours. */
export interface Writable {
  write(value: never): unknown;
  end(): unknown;
  on(event: 'drain', listener: () => void): unknown;
}

/**
 * Writes the values to `destination` with back-pressure, starting a turn later, and gives
 * `destination`. Errors are emitted as `error` on this stream, and the rest is still written; with no
 * listener, the first is thrown. If the destination closes, this stream is released.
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
  const sink = new Pipe(this, destination, options?.end !== false);
  if (hasMethod(destination, 'emit')) destination.emit('pipe', this);
  defer(() => sink.input?.resume());
  return destination;
}

/**
 * Stops the pipe to `destination`, or whichever there is, and keeps the rest for another reader.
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
 * Writes the values to a Node or web writable, and resolves when it has flushed them. A failure on
 * either side, or an abort, releases this stream, destroys the destination unless `end` is false,
 * and rejects.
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
  if (options !== undefined) checkOptions('pipeTo', options);
  const { end = true } = options ?? {};
  checkBoolean('pipeTo', 'end', end);
  return new PipeTo(this, destination, end).toPromise(this, options);
}

/** Where the values go on, if the destination is a stream of ours. */
function channelsOf(target: unknown): Channel[] {
  return target instanceof Stream ? [target._writer?.channel ?? target._channel] : [];
}

class Pipe<T> implements Sink<T> {
  input: Channel<T> | undefined = undefined;
  readonly name = 'pipe';
  readonly reportsErrors = true;
  private readonly destination: Destination;
  private isFull = false;

  constructor(
    private readonly source: Stream<T>,
    readonly target: Writable,
    private readonly ends: boolean,
  ) {
    source._outlet().attach(this);
    this.destination = openDestination(target, {
      feeder: this,
      drained: () => {
        if (!this.isFull) return;
        this.isFull = false;
        this.input?.resume();
      },
      closed: () => {
        this.destination.leave();
        cancel(this, 'a closed pipe destination');
      },
    });
  }

  value(value: T): void {
    try {
      this.isFull = !this.destination.write(value);
    } catch (error) {
      this.error(error);
    }
    if (this.isFull) this.input?.pause();
  }

  error(error: unknown): void {
    try {
      this.source._report(error);
    } catch (unheard) {
      this.destination.leave();
      cancel(this, 'pipe');
      throw unheard;
    }
  }

  end(): void {
    this.destination.leave();
    if (this.ends) this.destination.end();
  }

  unpipe(): void {
    this.destination.leave();
    this.input?.detach();
    if (hasMethod(this.target, 'emit')) this.target.emit('unpipe', this.source);
  }

  branches(): Channel[] {
    return channelsOf(this.target);
  }

  waitingFor(): string {
    return this.isFull ? 'to have its destination drain' : 'to start, on the next turn';
  }
}

class PipeTo extends Terminal<unknown, undefined> {
  readonly hasPromise = true;
  private destination: Destination | undefined = undefined;

  constructor(
    private readonly source: Stream<unknown>,
    private readonly target: unknown,
    private readonly ends: boolean,
  ) {
    super('pipeTo');
  }

  value(value: unknown): void {
    try {
      if (this.destination?.write(value) === false) this.input?.pause();
    } catch (error) {
      this.fail(error);
    }
  }

  end(): void {
    lingering.set(this.source, this);
    try {
      if (this.ends) this.destination?.end();
      else this.destination?.flush();
    } catch (error) {
      this.fail(error);
    }
  }

  branches(): Channel[] {
    return channelsOf(this.target);
  }

  waitingFor(): string {
    return 'to have its destination drain';
  }

  protected override start(): void {
    this.destination = openDestination(this.target, {
      feeder: this,
      drained: () => this.input?.resume(),
      failed: this.fail,
      closed: () => {
        this.fail(closedEarly());
      },
      flushed: () => {
        lingering.delete(this.source);
        this.destination?.leave();
        this.succeed(undefined);
      },
    });
  }

  protected override failed(error: unknown): void {
    lingering.delete(this.source);
    if (this.ends) this.destination?.abort(error);
    else this.destination?.leave();
  }
}
