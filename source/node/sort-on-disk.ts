import { tmpdir } from 'node:os';
import { toStream } from '../sources/to-stream';
import { Stream } from '../stream/stream';
import { check, checkFunction, checkOptions } from '../support/arguments';
import { toPath } from './paths';
import type { Compare } from './sort/merge';
import { Sorter } from './sort/sorter';
import { SortStage } from './sort/stage';

export interface SortOnDiskOptions {
  /** The memory that values may take before they are written to a file. 64 MiB by default. */
  maxBytes?: number;
  /** Where to put the temporary files. By default the system's folder for them, which may itself be in memory. */
  directory?: string | URL;
}

/**
 * Sorts more values than fit in memory, using temporary files.
 *
 * - Pass the result to `through`. `compare` works as in an array's `sort`, and equal values keep their order.
 * - No value is emitted until the source has ended. Errors pass at once.
 * - Each value is copied as it arrives, as by `structuredClone`, but a `Buffer` stays a `Buffer`. So an
 *   instance of a class becomes a plain object, even in `compare`. A value that cannot be copied becomes an
 *   error.
 * - It holds about `maxBytes` of values, and at least 4 MiB while it merges the files. Text outside Latin-1
 *   takes twice as much memory as is counted.
 * - Only the current user can read the files. They are removed when the stream stops or the program exits.
 * - A full disk, or a `compare` that throws, ends the stream with an error.
 *
 * @example
 * import { sortOnDisk } from 'strath/node';
 *
 * const rows = _([{ id: 3 }, { id: 1 }, { id: 2 }]);
 * console.log(await rows.through(sortOnDisk((a, b) => a.id - b.id)).toArray());
 * // => [ { id: 1 }, { id: 2 }, { id: 3 } ]
 */
export function sortOnDisk<T>(
  compare: NoInfer<(a: T, b: T) => number>,
  options?: SortOnDiskOptions,
): (source: Stream<T>) => Stream<T>;
export function sortOnDisk<T>(
  compare: (a: T, b: T) => number,
  options?: SortOnDiskOptions,
): <Value extends T>(source: Stream<Value>) => Stream<Value>;
export function sortOnDisk<T>(
  compare: (a: T, b: T) => number,
  options: SortOnDiskOptions = {},
): (source: Stream<T>) => Stream<T> {
  checkFunction('sortOnDisk', 'compare', compare);
  checkOptions('sortOnDisk', options, ['maxBytes', 'directory']);
  const { maxBytes = 64 * 2 ** 20, directory = tmpdir() } = options;
  check(typeof maxBytes === 'number' && maxBytes >= 1, 'sortOnDisk', 'maxBytes', 'a number from 1', maxBytes);
  const settings = {
    compare: compare as Compare,
    maxBytes,
    directory: toPath('sortOnDisk', 'directory', directory),
  };
  return (source) => new Stream(new SortStage<T>(toStream(source), new Sorter(settings)));
}
