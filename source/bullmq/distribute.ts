import { type BatchOptions, checkLimit, readBatchOptions } from '../offload/options';
import { OffloadStage, type Plan } from '../offload/stage';
import { toStream } from '../sources/to-stream';
import { Stream } from '../stream/stream';
import { checkAmount } from '../support/arguments';
import { type Connection, readAddress } from './address';
import { loadBullMq } from './redis';
import { Run } from './run';

export interface DistributeOptions extends BatchOptions {
  /** Where Redis is: a URL, ioredis's options, or a client of ioredis. */
  connection: Connection;
  /** How many batches may be in Redis, or back but not yet read. 32 by default. */
  maxInFlight?: number;
  /** How many times in all to try an item whose call throws. 1 by default. */
  attempts?: number;
  /** The milliseconds after which a batch, taken by a worker or not, is given up. No limit by default. */
  timeout?: number;
}

/**
 * For `through`: maps each value with the function that other processes `serve` on `queue`. Needs the
 * packages `bullmq` and `ioredis`.
 *
 * Each result comes exactly once, but the function may run more than once for an item. A value or a result
 * that JSON would change is an error in its place, and so is a call that throws. An unreachable Redis is
 * an error that ends the stream. Reads ahead by `maxInFlight` batches, and one more.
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
  const address = readAddress('distribute', queue, options);
  const { maxInFlight = 32, attempts = 1, timeout = Infinity } = options;
  checkLimit('distribute', 'maxInFlight', maxInFlight);
  checkLimit('distribute', 'attempts', attempts);
  checkAmount('distribute', 'timeout', timeout);
  const batching = readBatchOptions('distribute', options);
  const peers = loadBullMq('distribute');
  const plan: Plan = {
    ...batching,
    largestBatch: 4000,
    maxInFlight,
    open: () => new Run(peers, address, { queue, attempts, timeout }),
  };
  return (source) => new Stream(new OffloadStage<In, Out>('distribute', toStream(source), plan));
}
