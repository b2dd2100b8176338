import { Closing } from '../core/closing';
import { Context } from '../core/context';
import { Fault } from '../core/fault';
import type { Sink } from '../core/protocol';
import { cancel } from '../core/release';
import type { Stream } from '../stream/stream';
import { warnOfUnknownOptions } from '../support/arguments';
import { strathError } from '../support/errors';
import { isObject } from '../support/guards';
import { nodeModule } from '../support/node-module';
import type { Readable, ReadableSettings } from '../support/node-types';
import { soon } from '../support/schedule';

/** What Node's `Readable` reads of its options. */
const READABLE_OPTIONS = [
  'objectMode',
  'highWaterMark',
  'encoding',
  'defaultEncoding',
  'emitClose',
  'autoDestroy',
  'signal',
  'construct',
  'captureRejections',
];

/**
 * Returns a real Node `Readable` of the values.
 *
 * - Pass `{ objectMode: true }` unless the values are text or bytes.
 * - The first error destroys it, once the values before that have been read. So does a `null`, which Node's
 *   streams cannot carry.
 * - Destroying it closes this stream. Its `close` event waits for the clean-up, whose failure is a warning.
 *
 * @twin 1
 * @example
 * console.log(await _([1, 2]).toNodeStream({ objectMode: true }).toArray());
 * // => [ 1, 2 ]
 */
export function toNodeStream<T>(this: Stream<T>, options?: ReadableSettings): Readable {
  const node = nodeModule('toNodeStream', 'node:stream');
  if (isObject(options)) warnOfUnknownOptions('toNodeStream', options, READABLE_OPTIONS);
  let failure: Error | undefined;
  const closing = new Closing(false);
  const stop = (by: string, error: unknown): void => {
    // A source that is busy is waited for only by a consumer that says that it waits.
    closing.isAwaited = true;
    cancel(sink, by, { error });
    closing.giveUp();
  };
  const sink: Sink<T> = {
    input: undefined,
    closing,
    handsOn: true,
    describe: () => ({ name: 'toNodeStream', waitingFor: 'to have its Node stream read' }),
    value(value) {
      if (value === null)
        sink.error(new Fault(strathError('NULL_VALUE', 'toNodeStream: a Node stream cannot carry null')));
      else if (!readable.push(value)) sink.input?.pause();
    },
    error({ error }) {
      failure = error as Error;
      stop('toNodeStream', error);
      if (readable.readableLength === 0) readable.destroy(failure);
    },
    end: () => readable.push(null),
    interrupt: (error) => readable.destroy(error as Error),
  };
  this._outlet().attach(sink);
  sink.context = new Context(sink);
  const readable = new node.Readable({
    ...options,
    read: () => sink.input?.resume(),
    destroy(error, callback) {
      stop('a destroyed Node stream', error ?? undefined);
      closing.whenDone(callback.bind(undefined, error));
    },
  });
  // Destroying it at once would drop the values that it still holds.
  const read = readable.read.bind(readable);
  readable.read = (size): unknown => {
    const chunk: unknown = read(size);
    const isSpent = readable.readableLength === 0 || (chunk === null && size !== 0);
    if (failure !== undefined && isSpent) soon(() => readable.destroy(failure));
    return chunk;
  };
  return readable;
}
