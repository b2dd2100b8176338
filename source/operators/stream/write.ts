import { listen } from '../../interop/node-stream';
import type { Stream } from '../../stream/stream';
import { strathError } from '../../support/errors';

/**
 * Adds an error to the stream, as `write` adds a value.
 *
 * @twin none
 * @example
 * const input = _();
 * input.writeError(new Error('no'));
 * input.pull((error) => console.log(error.message));
 * // => no
 */
export function writeError<T>(this: Stream<T>, error: unknown): boolean {
  return this._writable().write(error, true);
}

/**
 * Writes a value, and resolves when there is room for another. Rejects if the stream closes first. A reader
 * that finishes early does not close a stream that is written by hand, so `destroy` it then.
 *
 * @twin none
 * @example
 * const input = _<number>();
 * const all = input.toArray();
 * for (const n of [1, 2]) await input.writeAsync(n);
 * input.end();
 * console.log(await all);
 * // => [ 1, 2 ]
 */
export async function writeAsync<T>(this: Stream<T>, value: T): Promise<void> {
  if (this.destroyed) throw closed(this);
  if (this.write(value)) return;
  const writer = this._writable();
  // A reader that took the value and then had enough has lost nothing.
  if (this.ended && !writer.channel.backlog?.length && this.readableErrored === null) return;
  await (writer.room ??= new Promise((resolve, reject) => {
    const stopListening = listen(this, {
      drain: () => {
        stopListening();
        writer.room = undefined;
        resolve();
      },
      close: () => {
        stopListening();
        if (writer.hasEnded && this.readableEnded && !writer.channel.destroyed) resolve();
        else reject(closed(this));
      },
    });
    if (this.closed) reject(closed(this));
  }));
}

function closed({ readableErrored }: Stream<unknown>): Error {
  return (readableErrored ?? strathError('PREMATURE_CLOSE', 'writeAsync: the stream has closed')) as Error;
}
