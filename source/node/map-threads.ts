import { availableParallelism } from 'node:os';
import type { Plan } from '../offload/backend';
import { BATCH_OPTIONS, type BatchOptions, checkLimit, readBatchOptions } from '../offload/options';
import { OffloadStage } from '../offload/stage';
import { toStream } from '../sources/to-stream';
import { Stream } from '../stream/stream';
import { checkOptions } from '../support/arguments';
import { CloneCopier } from './clone';
import { toPath } from './paths';
import { IDEAL, loadPiscina, ThreadPool } from './pool';
import { threadEntry } from './thread-entry';

export interface ThreadOptions extends BatchOptions {
  /** The most threads to start. By default, as many as the process has cores. */
  threads?: number;
}

/** Enough that no thread goes idle while a slow batch holds up those behind it. */
const BATCHES_PER_THREAD = 4;

/**
 * Maps each value on worker threads, using the default export of the module at `modulePath`.
 *
 * Pass the result to `through`. It needs the package `piscina`, version 4.1 or newer.
 *
 * - The module may be CommonJS or an ES module, and its function may be async.
 * - Values and results are copied as they are handed over, as by `structuredClone`. A `Buffer` stays a
 *   `Buffer`.
 * - A value becomes an error if it cannot be copied, its call throws, or its thread crashes.
 * - It reads up to four batches ahead for each thread, and one more. The threads stop with the stream.
 *
 * @example
 * import { writeFileSync } from 'node:fs';
 * import { mapThreads } from 'strath/node';
 *
 * writeFileSync('square.mjs', 'export default (n) => n * n;');
 * console.log(await _([1, 2, 3]).through(mapThreads<number, number>('square.mjs')).toArray());
 * // => [ 1, 4, 9 ]
 */
export function mapThreads<In = unknown, Out = unknown>(
  modulePath: string | URL,
  options: ThreadOptions = {},
): (source: Stream<In>) => Stream<Out> {
  const path = toPath('mapThreads', 'modulePath', modulePath);
  checkOptions('mapThreads', options, ['threads', ...BATCH_OPTIONS]);
  const { threads = availableParallelism() } = options;
  checkLimit('mapThreads', 'threads', threads);
  const batching = readBatchOptions('mapThreads', options);
  const settings = { entry: threadEntry(), path, threads };
  const Pool = loadPiscina();
  const plan: Plan<CloneCopier> = {
    ...batching,
    largestBatch: 1000,
    mostBytes: IDEAL.bytes,
    maxInFlight: threads * BATCHES_PER_THREAD,
    newCopier: () => new CloneCopier('mapThreads: an item cannot be copied between threads'),
    open: (report) => new ThreadPool(Pool, settings, report),
  };
  return (source) => new Stream(new OffloadStage<In, Out, CloneCopier>('mapThreads', toStream(source), plan));
}
