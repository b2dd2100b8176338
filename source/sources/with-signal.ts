import { type Context, contextOf } from '../core/context';
import type { FaultOrigin } from '../core/fault';
import { Flag, Trait } from '../core/flag';
import { type Nature, STATELESS } from '../core/nature';
import type { Release, Resource } from '../core/ownership';
import { release } from '../core/release';
import { Transform } from '../core/stage';
import { Stream } from '../stream/stream';
import { checkFunction } from '../support/arguments';
import { passBlame } from './blame';
import { toStream } from './to-stream';
import type { Source } from './types';

/**
 * Works like `defer`, but gives `factory` an `AbortSignal` that fires if the stream is stopped early.
 *
 * Pass the signal to `fetch`, and stopping the stream cancels the request. [Search as you
 * type](../recipes/search-as-you-type.md) shows this with `switchMap`.
 *
 * - If an error stopped the stream, that error is the signal's reason.
 * - The signal also fires if `factory` throws.
 * - It does not fire once the source has given all its values. So the body of an emitted `Response` can still
 *   be read.
 *
 * @example
 * const feed = _.withSignal((signal) => {
 *   signal.addEventListener('abort', () => console.log('cancelled'));
 *   return _.range(0, Infinity);
 * });
 * feed.take(1).each(console.log);
 * // => 0
 * // => cancelled
 */
export function withSignal<T>(factory: (signal: AbortSignal) => Source<T>): Stream<T> {
  checkFunction('withSignal', 'factory', factory);
  return new Stream(new SignalSource(factory));
}

class SignalSource<T> extends Transform<T> implements Resource {
  context: Context | undefined = undefined;
  private blamed: FaultOrigin | undefined = undefined;
  private controller: AbortController | undefined = undefined;
  private source: Stream<T> | undefined = undefined;

  constructor(private readonly factory: (signal: AbortSignal) => Source<T>) {
    super('withSignal', undefined, Trait.Verbatim);
    this.output.own(this);
  }

  get nature(): Nature {
    return STATELESS;
  }

  /** True from the call of the factory until its source has nothing more to give. */
  get isOpen(): boolean {
    const outlet = this.source?._outlet();
    if (outlet === undefined) return this.controller !== undefined;
    return !outlet.finished || outlet.destroyed || outlet.has(Flag.Backlog);
  }

  override blame(origin: FaultOrigin): void {
    this.blamed ??= origin;
  }

  override produce(): void {
    if (this.controller === undefined) this.open((this.controller = new AbortController()).signal);
    super.produce();
  }

  override inlet(): undefined {
    return undefined;
  }

  close(cause?: Release): void {
    if (!this.isOpen) return;
    // The source goes first, or the abort would fail it, and its clean-up would report that as a failure.
    if (cause !== undefined && this.source !== undefined) release(this.source._outlet(), cause);
    this.controller?.abort(cause?.error);
  }

  private open(signal: AbortSignal): void {
    const { factory, output } = this;
    try {
      const source = toStream(contextOf(this).run(factory, undefined, signal));
      passBlame(source._channel, this.blamed);
      if (output.finished) output.own(source);
      else source._outlet().attach(this);
      this.source = source;
    } catch (error) {
      output.finishWith(error);
    }
  }
}
