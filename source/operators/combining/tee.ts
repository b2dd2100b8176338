import { Trait } from '../../core/flag';
import type { Release, Resource } from '../../core/ownership';
import type { Description } from '../../core/protocol';
import { Transform } from '../../core/stage';
import { closedEarly, type Destination, isDestination, openDestination } from '../../interop/destination';
import type { PipeOptions, Writable } from '../../sinks/pipe';
import { Stream } from '../../stream/stream';
import { check, checkBoolean, checkOptions } from '../../support/arguments';
import { attempt, warn } from '../../support/errors';
import { defer, throwLater } from '../../support/schedule';

/**
 * Also writes each value to `destination`, at the pace of the slower of the two, and ends once that has
 * flushed. If it fails or closes, that is an error in this stream, which goes on without it. Unless
 * `end` is false, finishing ends the destination, early or not, and cancelling destroys it.
 *
 * @example
 * const log = new WritableStream<number>({ write: (n) => console.log('copy', n) });
 * console.log(await _([1, 2]).tee(log).sum().toPromise());
 * // => copy 1
 * // => copy 2
 * // => 3
 */
export function tee<T>(
  this: Stream<T>,
  destination: Writable | WritableStream<T>,
  options: PipeOptions = {},
): Stream<T> {
  check(isDestination(destination), 'tee', 'destination', 'a writable stream', destination);
  checkOptions('tee', options, ['end']);
  const { end = true } = options;
  checkBoolean('tee', 'end', end);
  return new Stream(new TeeStage(this, destination, end));
}

class TeeStage<T> extends Transform<T> implements Resource {
  private destination: Destination | undefined;
  private state: 'open' | 'full' | 'flushing' = 'open';

  constructor(
    source: Stream<T>,
    target: unknown,
    private readonly ends: boolean,
  ) {
    super('tee', source, Trait.Verbatim);
    const leave = (): void => {
      this.destination?.leave();
      this.destination = undefined;
      this.output.run();
    };
    this.destination = openDestination(target, {
      staysOpen: !ends,
      // A stream of ours whose reader has had enough releases only the copy.
      released: (cause) => {
        if (cause?.early === true) attempt(leave, throwLater);
        else if (cause === undefined) defer(leave);
      },
      drained: () => {
        if (this.state === 'full') this.state = 'open';
        this.output.run();
      },
      failed: (error) => {
        this.failed(error);
      },
      closed: () => {
        this.failed(closedEarly());
      },
      flushed: leave,
    });
    this.output.own(this);
  }

  get isOpen(): boolean {
    return this.destination !== undefined;
  }

  override value(value: T): void {
    try {
      if (this.destination?.write(value) === false) this.state = 'full';
    } catch (error) {
      this.failed(error);
    }
    if (this.isWaiting) this.stall();
    this.output.send(value);
  }

  override end(): void {
    this.conclude();
    this.output.run();
  }

  override produce(): void {
    if (this.isWaiting) return;
    if (this.input === undefined) this.output.finish();
    else this.input.resume();
  }

  close(cause?: Release): unknown {
    if (cause?.early === false) return this.abort(cause.error);
    this.conclude();
    return undefined;
  }

  override describe(): Description {
    return { waitingFor: this.isWaiting ? 'to have its destination drain' : undefined };
  }

  private get isWaiting(): boolean {
    return this.destination !== undefined && this.state !== 'open';
  }

  private conclude(): void {
    if (this.state === 'flushing') return;
    this.state = 'flushing';
    try {
      if (this.ends) this.destination?.end();
      else this.destination?.flush();
    } catch (error) {
      this.failed(error);
    }
  }

  private abort(error: unknown): unknown {
    const { destination } = this;
    this.destination = undefined;
    if (this.ends) return destination?.abort(error);
    destination?.leave();
    return undefined;
  }

  private failed(error: unknown): void {
    this.abort(error);
    if (this.output.finished) warn(error);
    this.output.fail(error);
    this.output.run();
  }
}
