import type { Plan } from '../offload/backend';
import { JsonCopier } from '../offload/json';
import { BATCH_OPTIONS, type BatchOptions, checkLimit, readBatchOptions } from '../offload/options';
import { OffloadStage } from '../offload/stage';
import { toStream } from '../sources/to-stream';
import { Stream } from '../stream/stream';
import { checkAmount } from '../support/arguments';
import { type QueueOptions, readAddress } from './address';
import { DistributeSession, IDEAL } from './distribute-session';
import { loadBullMq } from './peers';

export interface DistributeOptions extends QueueOptions, BatchOptions {
  /** How many batches may be in Redis, or back but not yet read. 32 by default. */
  maxInFlight?: number;
  /** How many times to try an item whose call throws, including the first. 1 by default. */
  attempts?: number;
  /**
   * A batch fails after this many milliseconds, whether or not a worker has taken it. No limit by default.
   */
  timeout?: number;
}

/**
 * Maps each value in other processes, using the function that they `serve` on `queue`.
 *
 * Pass the result to `through`. It needs Redis 6.2, and the packages `bullmq` and `ioredis`, version 5 or
 * newer.
 *
 * - Each result is emitted exactly once, but the function may run more than once for a value.
 * - A call that throws becomes an error in the value's place. So does a value or result that JSON would
 *   change.
 * - If Redis is unreachable or refuses commands for longer than `connectTimeout`, the stream ends with an
 *   error.
 * - It reads up to `maxInFlight` + 1 batches ahead.
 *
 * @example
 * import { distribute, serve } from 'strath/bullmq';
 *
 * const connection = process.env.REDIS_URL!;
 * const server = serve('squares', (n: number) => n * n, { connection });
 * console.log(await _([1, 2, 3]).through(distribute<number, number>('squares', { connection })).toArray());
 * // => [ 1, 4, 9 ]
 * await server.close();
 */
export function distribute<In = unknown, Out = unknown>(
  queue: string,
  options: DistributeOptions,
): (source: Stream<In>) => Stream<Out> {
  const address = readAddress('distribute', queue, options, [
    'maxInFlight',
    'attempts',
    'timeout',
    ...BATCH_OPTIONS,
  ]);
  const { maxInFlight = 32, attempts = 1, timeout = Infinity } = options;
  checkLimit('distribute', 'maxInFlight', maxInFlight);
  checkLimit('distribute', 'attempts', attempts);
  checkAmount('distribute', 'timeout', timeout);
  const batching = readBatchOptions('distribute', options);
  const peers = loadBullMq('distribute');
  const plan: Plan<JsonCopier> = {
    ...batching,
    largestBatch: 4000,
    mostBytes: IDEAL.bytes,
    maxInFlight,
    newCopier: () => new JsonCopier('distribute', 'item'),
    open: () => new DistributeSession(peers, address, { queue, attempts, timeout }),
  };
  return (source) => new Stream(new OffloadStage<In, Out, JsonCopier>('distribute', toStream(source), plan));
}
