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
 * Sorts more values than fit in memory, by way of temporary files.
 *
 * Give it to `through`. `compare` is as for an array's `sort`, and equal values keep their order. Nothing comes
 * out until the source has ended, except its errors.
 *
 * Each value is copied as it arrives, as by `structuredClone`, except that a `Buffer` stays one. So an instance
 * of a class becomes a plain object, also for `compare`, and a value that cannot be copied is an error. It holds
 * about `maxBytes` of values, and at least 4 MiB while it merges. Text outside Latin-1 takes twice what is counted.
 *
 * Only their owner can read the files, and they are removed when the stream ends, fails or is cancelled, or the
 * program exits. A full disk, or a `compare` that throws, is an error that ends the stream.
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
