import type { Fault } from '../../core/fault';
import { isDestination } from '../../interop/destination';
import { SideWriter } from '../../interop/side-writer';
import type { PipeOptions, Writable } from '../../sinks/pipe';
import { Stream } from '../../stream/stream';
import { check, checkBoolean, checkOptions } from '../../support/arguments';

/**
 * Writes each value to `destination`, and also passes it on.
 *
 * - The stream goes at the pace of its reader or the destination, whichever is slower. It ends once the
 *   destination has flushed.
 * - If the destination fails or closes, the stream emits an error and goes on without it.
 * - The destination is ended when the stream ends or its reader finishes early. It is destroyed if the stream
 *   is cancelled or cut short by a fatal error. `end: false` prevents both.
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

class TeeStage<T> extends SideWriter<T> {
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
