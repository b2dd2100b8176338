import type { Fault } from '../../core/fault';
import { isDestination } from '../../interop/destination';
import { Siphon } from '../../interop/siphon';
import type { PipeOptions, Writable } from '../../sinks/pipe';
import { Stream } from '../../stream/stream';
import { check, checkBoolean, checkOptions } from '../../support/arguments';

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
  return new Stream(new TeeStage('tee', this, destination, end));
}

class TeeStage<T> extends Siphon<T> {
  protected readonly waitingFor = 'to have its destination drain';

  override value(value: T): void {
    this.write(value);
    this.output.send(value);
  }

  /** The copy of a stream that was cut short must not look complete. */
  override error(fault: Fault): void {
    if (fault.isFatal) this.discard(fault.error);
    this.output.fail(fault);
  }

  protected report(error: unknown): void {
    this.output.fail(error);
  }
}
