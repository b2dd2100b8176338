import { Fault } from '../../core/fault';
import { lastOf } from '../../core/graph';
import type { Release } from '../../core/ownership';
import { listen } from '../../interop/node-stream';
import type { Stream } from '../../stream/stream';
import type { Writer } from '../../stream/writer';
import { strathError } from '../../support/errors';
import { ignore } from '../../support/guards';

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
  return this._writable().write(new Fault(error));
}

/**
 * Writes a value, and resolves when there is room for another. Rejects if the stream closes first, or
 * its last fork has failed. A reader that finishes early does not close a stream that is written by hand, so `destroy` it then.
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
  if (this.ended) throw closed(this);
  const writer = this._writable();
  const { leftBy } = lastOf(writer.channel);
  if (isFailure(leftBy)) throw leftBy.error as Error;
  if (this.write(value)) return;
  // A reader that took the value and then had enough has lost nothing.
  if (this.ended && writer.channel.heldItems.length === 0 && (this._hub?.lifecycle.errored ?? null) === null)
    return;
  if (writer.wake === undefined) writer.room = roomIn(this, writer);
  await writer.room;
}

function roomIn<T>(stream: Stream<T>, writer: Writer<T>): Promise<void> {
  const { channel } = writer;
  const { lifecycle } = stream._tap();
  return new Promise((resolve, reject) => {
    const settle = (error?: unknown): void => {
      stopListening();
      channel.disown(watcher);
      writer.wake = undefined;
      if (error === undefined) resolve();
      else reject(error as Error);
    };
    const close = (): void => {
      settle(writer.hasEnded && lifecycle.endEmitted && !channel.destroyed ? undefined : closed(stream));
    };
    const suspend = (cause: Release | undefined): void => {
      if (isFailure(cause)) settle(cause.error);
    };
    const stopListening = listen(stream, { close });
    const watcher = channel.own({ isOpen: false, close: ignore, suspend });
    writer.wake = settle;
    if (lifecycle.closeEmitted) close();
    else suspend(lastOf(channel).leftBy);
  });
}

function isFailure(cause: Release | undefined): cause is Release {
  return cause?.error !== undefined;
}

function closed({ _hub }: Stream<unknown>): Error {
  return (_hub?.lifecycle.errored ??
    strathError('PREMATURE_CLOSE', 'writeAsync: the stream has closed')) as Error;
}
