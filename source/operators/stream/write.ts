import { Fault } from '../../core/fault';
import { lastOf } from '../../core/graph';
import { isNil, type Nil } from '../../core/nil';
import type { Release } from '../../core/ownership';
import { listen } from '../../interop/node-stream';
import { hubOf } from '../../stream/hub';
import type { Stream } from '../../stream/stream';
import { type Writer, writerOf, writeTo } from '../../stream/writer';
import { strathError } from '../../support/errors';
import { ignore, isError, isObject } from '../../support/guards';
import { soon } from '../../support/schedule';

/**
 * Adds a value to the stream.
 *
 * It returns `false` if the value has to wait for the reader, and the stream emits `drain` once there is
 * room. Waiting values are kept without limit; to wait for room, see `writeAsync`. Writing `_.nil` ends the
 * stream.
 *
 * @twin none
 * @example
 * const input = _<number>();
 * console.log(input.write(1));
 * // => false
 * input.each(console.log);
 * // => 1
 */
export function write<T>(this: Stream<T>, value: T | Nil): boolean;
export function write<T>(
  this: Stream<T>,
  value: T | Uint8Array | string,
  callback: (() => void) | undefined,
): boolean;
export function write<T>(
  this: Stream<T>,
  value: T | string,
  encoding: string | undefined,
  callback?: () => void,
): boolean;
export function write<T>(this: Stream<T>, value: unknown, encoding?: unknown, callback?: unknown): boolean {
  const hasRoom = isErrorMarker(value)
    ? writerOf(this).write(new Fault(value.error))
    : writeTo(this, value as T);
  if ((encoding !== undefined || callback !== undefined) && !isNil(value)) callBack(encoding, callback);
  return hasRoom;
}

/** True of what Highland programs write in place of an error. Parsed JSON holds no `Error`, so it never is. */
function isErrorMarker(value: unknown): value is { error: Error } {
  return isObject(value) && value.__HighlandStreamError__ === true && isError(value.error);
}

/**
 * Ends the stream after the values that have been written.
 *
 * `value` is written first, unless it is `null` or `undefined`.
 *
 * @twin none
 * @example
 * _<string>().end('last').toArray(console.log);
 * // => [ 'last' ]
 */
export function end<T>(this: Stream<T>, callback?: () => void): Stream<T>;
export function end<T>(this: Stream<T>, value: T, callback?: () => void): Stream<T>;
export function end<T>(
  this: Stream<T>,
  value: T | Uint8Array | string,
  callback: (() => void) | undefined,
): Stream<T>;
export function end<T>(
  this: Stream<T>,
  value: T | string,
  encoding: string | undefined,
  callback?: () => void,
): Stream<T>;
export function end<T>(this: Stream<T>, value?: unknown, encoding?: unknown, callback?: unknown): Stream<T> {
  const writer = writerOf(this);
  const isValue = value !== undefined && value !== null && !isNil(value) && typeof value !== 'function';
  if (isValue && !writer.hasEnded && !writer.channel.finished) this.write(value as T);
  writer.end();
  callBack(value, encoding, callback);
  return this;
}

/** Node's writers pass a callback, in any place, which is called when the write has been taken. */
function callBack(...candidates: unknown[]): void {
  const callback = candidates.find((candidate) => typeof candidate === 'function');
  if (callback !== undefined) soon(callback as () => void);
}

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
  return writerOf(this).write(new Fault(error));
}

/**
 * Writes a value, and resolves when there is room for another.
 *
 * It rejects if the stream closes first, or if its reader or its last fork has failed.
 *
 * A reader that finishes early, such as `take`, leaves a stream that you write to open. The promise then
 * waits for another reader, so `destroy` the stream if there will be none.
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
  const writer = writerOf(this);
  const { leftBy } = lastOf(writer.channel);
  if (isFailure(leftBy)) throw leftBy.error as Error;
  if (this.write(value)) return;
  // A reader that took the value and then had enough has lost nothing.
  if (hasEndedCleanly(this) && writer.channel.heldItems.length === 0) return;
  if (writer.wake === undefined) writer.room = roomIn(this, writer);
  await writer.room;
}

function roomIn<T>(stream: Stream<T>, writer: Writer<T>): Promise<void> {
  const { channel } = writer;
  const { lifecycle } = hubOf(stream);
  return new Promise((resolve, reject) => {
    const settle = (error?: Error): void => {
      stopListening();
      channel.disown(watcher);
      writer.wake = undefined;
      if (error === undefined) resolve();
      else reject(error);
    };
    const close = (): void => {
      settle(writer.hasEnded && lifecycle.endEmitted && !channel.destroyed ? undefined : closed(stream));
    };
    const suspend = (cause: Release | undefined): void => {
      if (isFailure(cause)) settle(cause.error as Error);
    };
    const stopListening = listen(stream, { close });
    const watcher = channel.own({ isOpen: false, close: ignore, suspend });
    writer.wake = settle;
    if (lifecycle.closeEmitted) close();
    else suspend(lastOf(channel).leftBy);
  });
}

function hasEndedCleanly({ _hub, ended }: Stream<unknown>): boolean {
  return ended && (_hub?.lifecycle.errored ?? null) === null;
}

function isFailure(cause: Release | undefined): cause is Release {
  return cause?.error !== undefined;
}

function closed({ _hub }: Stream<unknown>): Error {
  return (_hub?.lifecycle.errored ??
    strathError('PREMATURE_CLOSE', 'writeAsync: the stream has closed')) as Error;
}
