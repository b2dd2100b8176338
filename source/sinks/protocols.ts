import { hubOf } from '../stream/hub';
import { Stream } from '../stream/stream';
import { installIteration } from './iteration';

declare module '../stream/stream' {
  // eslint-disable-next-line @typescript-eslint/no-unused-vars -- an augmentation
  interface Stream<T> {
    /**
     * Lets `await using` destroy the stream and wait for its clean-up.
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
  installIteration();
  Object.assign(Stream.prototype, {
    [asyncDispose ?? Symbol.for('Symbol.asyncDispose')](this: Stream<unknown>) {
      const { closing } = hubOf(this);
      closing.isAwaited = true;
      this.destroy();
      return closing.settled();
    },
    '@@observable': asObservable,
    [observable ?? '@@observable']: asObservable,
  });
}
