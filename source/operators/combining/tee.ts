import type { Release } from '../../core/protocol';
import { Stage, Transform } from '../../core/stage';
import { closedEarly, type Destination, isDestination, openDestination } from '../../interop/destination';
import type { PipeOptions, Writable } from '../../sinks/pipe';
import { Stream } from '../../stream/stream';
import { check, checkBoolean, checkOptions } from '../../support/arguments';
import { warn } from '../../support/errors';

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
  checkOptions('tee', options);
  const { end = true } = options;
  checkBoolean('tee', 'end', end);
  return new Stream(new TeeStage(this, destination, end));
}

class TeeStage<T> extends Transform<T> {
  private destination: Destination | undefined;
  private state: 'open' | 'full' | 'flushing' = 'open';

  constructor(
    source: Stream<T>,
    target: unknown,
    private readonly ends: boolean,
  ) {
    super('tee', source);
    const leave = (): void => {
      this.destination?.leave();
      this.destination = undefined;
      this.output.run();
    };
    // Not the source: a stream of ours whose reader has had enough must release only the copy.
    const feeder = new Transform<unknown>('tee', undefined);
    new Copy(leave).output.attach(feeder);
    this.destination = openDestination(target, {
      feeder,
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
  }

  override get holdsResource(): boolean {
    return this.destination !== undefined;
  }

  override value(value: T): void {
    try {
      if (this.destination?.write(value) === false) this.state = 'full';
    } catch (error) {
      this.failed(error);
    }
    if (this.waitingFor() !== undefined) this.stall();
    this.output.send(value);
  }

  override end(): void {
    this.conclude();
    this.output.run();
  }

  override produce(): void {
    if (this.waitingFor() !== undefined) return;
    if (this.input === undefined) this.output.finish();
    else this.input.resume();
  }

  override dispose(release?: Release): void {
    if (release?.early === false) this.abort(release.error);
    else this.conclude();
  }

  override waitingFor(): string | undefined {
    return this.destination && this.state !== 'open' ? 'to have its destination drain' : undefined;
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

  private abort(error: unknown): void {
    const { destination } = this;
    this.destination = undefined;
    if (this.ends) destination?.abort(error);
    else destination?.leave();
  }

  private failed(error: unknown): void {
    this.abort(error);
    if (this.output.finished) warn(error);
    this.output.fail(error);
    this.output.run();
  }
}

class Copy extends Stage<unknown> {
  constructor(private readonly onFinishedEarly: () => void) {
    super('tee');
  }

  override get holdsResource(): boolean {
    return true;
  }

  override dispose(release?: Release): void {
    if (release?.early === true) this.onFinishedEarly();
  }
}
