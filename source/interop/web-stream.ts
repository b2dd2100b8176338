import { warn } from '../support/errors';
import { type AnyIterator, hasMethod, ignore } from '../support/guards';
import { startTimer } from '../support/schedule';

/** How many milliseconds a Node or web stream is waited for, where it may be stuck. */
export const PATIENCE = 250;

export function isWebStream(value: unknown): value is ReadableStream<unknown> {
  return hasMethod(value, 'getReader');
}

/** Not the stream's own iterator: some browsers lack it, and its `return` waits for a pending read. */
export class WebStreamIterator<T> implements AnyIterator<T> {
  private readonly reader: ReadableStreamDefaultReader<T>;

  constructor(stream: ReadableStream<T>) {
    this.reader = stream.getReader();
  }

  next(): Promise<IteratorResult<T>> {
    const { reader } = this;
    return reader.read().then(
      (result) => {
        if (result.done) reader.releaseLock();
        return result as IteratorResult<T>;
      },
      (error: unknown) => {
        reader.releaseLock();
        throw error;
      },
    );
  }

  return(reason?: unknown): Promise<void> {
    const { reader } = this;
    const { closed } = reader;
    // A failure to cancel is a warning, unless the stream had failed before: nobody wants that error any more.
    const cancelling = reader
      .cancel(reason)
      .catch((error: unknown) => closed.then(warn.bind(undefined, error), ignore));
    reader.releaseLock();
    // Cancelling one branch of a `tee`, as of a cloned response, settles only when the other is done with.
    return new Promise((resolve) => {
      const cancelTimer = startTimer(PATIENCE, resolve);
      void cancelling.then(() => {
        cancelTimer();
        resolve();
      });
    });
  }
}

/**
 * Whether this is what a writable fails with when its transform calls `terminate()`. The standard says only that
 * it is a `TypeError`, so the message has to tell. The second wording is Firefox's.
 */
export function isTermination(error: unknown): boolean {
  return (
    error instanceof TypeError && /stream has been terminated|^terminating the stream/i.test(error.message)
  );
}
