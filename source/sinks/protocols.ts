import { Stream } from '../stream/stream';
import { AsyncReader } from './iteration';

declare module '../stream/stream' {
  interface Stream<T> {
    /**
     * Reads one value for each turn of a `for await`. An error is thrown; leaving releases the stream.
     *
     * @example
     * for await (const n of _([1, 2])) console.log(n);
     * // => 1
     * // => 2
     */
    [Symbol.asyncIterator](): AsyncIterableIterator<T>;
    /**
     * Destroys the stream and waits for its clean-up, for `await using`.
     *
     * @example
     * {
     *   await using input = _().onDestroy(() => console.log('closed'));
     * }
     * // => closed
     */
    [Symbol.asyncDispose](): Promise<void>;
  }
}

/** Adds the methods that the language and Observable libraries look for under symbols. */
export function installProtocols(): void {
  const { asyncDispose, observable } = Symbol as { asyncDispose?: symbol; observable?: symbol };
  function asObservable(this: Stream<unknown>): unknown {
    return this;
  }
  Object.assign(Stream.prototype, {
    [Symbol.asyncIterator](this: Stream<unknown>) {
      return new AsyncReader(this, 'for await');
    },
    [asyncDispose ?? Symbol.for('Symbol.asyncDispose')](this: Stream<unknown>) {
      const { closing } = this._tap();
      closing.isAwaited = true;
      this.destroy();
      return closing.settled();
    },
    '@@observable': asObservable,
    [observable ?? '@@observable']: asObservable,
  });
}
