import { warn } from '../support/errors';
import { type AnyIterator, hasMethod, ignore } from '../support/guards';

export function isWebStream(value: unknown): value is ReadableStream<unknown> {
  return hasMethod(value, 'getReader');
}

/** Not the stream's own iterator: some browsers lack it, and its `return` waits for a pending read. */
export function iterateWebStream<T>(stream: ReadableStream<T>): AnyIterator<T> {
  const reader = stream.getReader();
  const unlock = (): void => {
    reader.releaseLock();
  };
  return {
    next: () =>
      reader.read().then(
        (result) => {
          if (result.done) unlock();
          return result as IteratorResult<T>;
        },
        (error: unknown) => {
          unlock();
          throw error;
        },
      ),
    return: () => {
      // A failure to cancel is a warning, unless the stream had failed before: nobody wants that error any more.
      const { closed } = reader;
      const cancelling = reader
        .cancel()
        .catch((error: unknown) => closed.then(warn.bind(undefined, error), ignore));
      unlock();
      return cancelling;
    },
  };
}
