import type { Fault } from '../../core/fault';
import { Trait } from '../../core/flag';
import { type Push, Scripted } from '../../stages/scripted';
import { Stream } from '../../stream/stream';
import type { ErrorItem } from '../../support/error-item';

/**
 * Takes each error out of the stream and gives it to `handle`, which may `push` it back, or push
 * values in its place. What `handle` throws is an error item.
 *
 * @example
 * _(['1', 'x']).map((text): unknown => JSON.parse(text)).errors((error, push) => push(null, 0)).toArray(console.log);
 * // => [ 1, 0 ]
 */
export function errors<T, U = never>(
  this: Stream<T>,
  handle: (error: ErrorItem, push: Push<T | U>) => unknown,
): Stream<T | U> {
  return new Stream(new ErrorsStage<T | U>('errors', this, handle, false));
}

/**
 * As `errors`, but ends the stream after the first one.
 *
 * @example
 * _(['1', 'x', '3']).map((text): unknown => JSON.parse(text)).stopOnError(() => console.log('bad')).toArray(console.log);
 * // => bad
 * // => [ 1 ]
 */
export function stopOnError<T, U = never>(
  this: Stream<T>,
  handle: (error: ErrorItem, push: Push<T | U>) => unknown,
): Stream<T | U> {
  return new Stream(new ErrorsStage<T | U>('stopOnError', this, handle, true));
}

class ErrorsStage<T> extends Scripted<T> {
  constructor(
    name: string,
    source: Stream<T>,
    private readonly handle: (error: ErrorItem, push: Push<T>) => unknown,
    private readonly stops: boolean,
  ) {
    super(name, source, Trait.Passive | Trait.Verbatim);
  }

  override error(fault: Fault): void {
    const { handle } = this;
    this.lastFault = fault;
    try {
      this.watch(handle(fault.error as Error, this.push));
    } catch (thrown) {
      this.caught(thrown, fault.origin);
    } finally {
      if (this.stops) this.output.finish();
    }
  }
}
