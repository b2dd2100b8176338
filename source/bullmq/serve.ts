import { checkLimit } from '../offload/options';
import { checkFunction } from '../support/arguments';
import { type QueueOptions, readAddress } from './address';
import { loadBullMq } from './peers';
import { QueueWorker } from './worker';

export interface ServeOptions extends QueueOptions {
  /** How many batches to work on at once, each an item at a time. 1 by default. */
  concurrency?: number;
  /**
   * The milliseconds after which the batch of a silent worker goes to another. One call that blocks the
   * thread must take less than half of this. 30,000 by default.
   */
  lockDuration?: number;
  /** Told of trouble that the worker outlives, such as a lost connection. `console.warn` by default. */
  onError?: (error: Error) => void;
}

/** A worker at work. */
export interface Server {
  /** Resolves once it is connected. Rejects, and the worker is closed, if Redis is unreachable or too old. */
  readonly ready: Promise<void>;
  /** Takes no more batches, finishes those in hand, and disconnects. */
  close(): Promise<void>;
}

/**
 * Starts a worker, which maps the items that `distribute` sends to `queue` until it is closed.
 *
 * `transform` may be async, and may get an item more than once. Each result is copied as it is returned. Once
 * connected, the worker outlasts any trouble with Redis, and tells `onError` of it. Needs Redis 6.2, and the
 * packages `bullmq` and `ioredis`, version 5 or newer.
 *
 * @example
 * import { distribute, serve } from 'strath/bullmq';
 *
 * const connection = process.env.REDIS_URL!;
 * const server = serve('lengths', async (word: string) => word.length, { connection, concurrency: 4 });
 * await server.ready;
 * console.log(await _(['one', 'three']).through(distribute('lengths', { connection })).toArray());
 * // => [ 3, 5 ]
 * await server.close();
 */
export function serve<In = unknown>(
  queue: string,
  transform: (item: In) => unknown,
  options: ServeOptions,
): Server {
  const address = readAddress('serve', queue, options, ['concurrency', 'lockDuration', 'onError']);
  checkFunction('serve', 'transform', transform);
  const { concurrency = 1, lockDuration = 30_000, onError = warn } = options;
  checkLimit('serve', 'concurrency', concurrency);
  checkLimit('serve', 'lockDuration', lockDuration);
  checkFunction('serve', 'onError', onError);
  const settings = {
    queue,
    transform: transform as (item: unknown) => unknown,
    concurrency,
    lockDuration,
    onError,
  };
  const worker = new QueueWorker(loadBullMq('serve'), address, settings);
  let closing: Promise<void> | undefined;
  return { ready: worker.start(), close: () => (closing ??= worker.close()) };
}

function warn({ message }: Error): void {
  console.warn(`Strath: ${message}`);
}
