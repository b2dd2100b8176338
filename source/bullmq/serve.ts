import { checkLimit } from '../offload/options';
import { checkFunction } from '../support/arguments';
import { LONGEST_DELAY } from '../support/schedule';
import { type QueueOptions, readAddress } from './address';
import { loadBullMq } from './peers';
import { QueueWorker } from './worker';

export interface ServeOptions extends QueueOptions {
  /** How many batches to work on at once. The items of one batch run one at a time. 1 by default. */
  concurrency?: number;
  /**
   * If a worker is silent for this many milliseconds, its batch goes to another worker. A call that blocks
   * the thread must take less than half of this. 30,000 by default.
   */
  lockDuration?: number;
  /**
   * Called with each error that the worker survives, such as a lost connection. `console.warn` by default.
   */
  onError?: (error: Error) => void;
}

/** A running worker, as `serve` returns it. */
export interface Server {
  /** Resolves once it is connected. Rejects, and the worker is closed, if Redis is unreachable or too old. */
  readonly ready: Promise<void>;
  /** Stops taking batches, finishes those that have begun, and disconnects. */
  close(): Promise<void>;
}

/**
 * Starts a worker that maps the values which `distribute` sends to `queue`.
 *
 * It needs Redis 6.2, and the packages `bullmq` and `ioredis`, version 5 or newer.
 *
 * - `transform` may be async, and may get the same value more than once. Each result is copied as it is
 *   returned.
 * - The worker runs until you close it. Once it has connected, it survives trouble with Redis and reports it
 *   to `onError`.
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
    // BullMQ renews the lock with a plain timer.
    lockDuration: Math.min(lockDuration, LONGEST_DELAY),
    onError,
  };
  const worker = new QueueWorker(loadBullMq('serve'), address, settings);
  let closing: Promise<void> | undefined;
  return { ready: worker.start(), close: () => (closing ??= worker.close()) };
}

function warn({ message }: Error): void {
  console.warn(`Strath: ${message}`);
}
