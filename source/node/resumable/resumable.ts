import type { Source } from '../../sources/types';
import { Stream } from '../../stream/stream';
import {
  check,
  checkAmount,
  checkCount,
  checkFunction,
  checkOptions,
  isSignal,
} from '../../support/arguments';
import { hasMethod } from '../../support/guards';
import { toPath } from '../paths';
import type { ResumableJob } from './job';
import { ResumableStage } from './stage';
import type { StateStore } from './store';

export interface ResumableOptions<T, U> {
  /** Where the state is kept: a file's path, or an object of your own. */
  store: string | URL | StateStore;
  /** Gives the whole source. On resuming it is read again, and the items that are done are skipped. */
  source: () => Source<T>;
  /** Gives the source after the value `last`. It is then used instead of skipping. */
  after?: (last: NoInfer<T>) => Source<NoInfer<T>>;
  /** Gives the job's results. It is called once in each run. */
  steps: (stream: Stream<T>, job: ResumableJob) => Stream<U>;
  /** A save is due after so many items. No limit by default. */
  every?: number;
  /** A save is due after so many milliseconds, 1,000 by default, but such saves take at most a tenth of the time. */
  interval?: number;
  /** Makes the job read no more, finish what has begun, save, and end. The next run goes on from there. */
  stop?: AbortSignal;
}

/**
 * Runs a job that can be killed at any moment, and then goes on exactly where it was.
 *
 * - It saves the position in the source, the state of the steps' operators and the lengths of the files of
 *   `job.write` together, at a moment when no work is under way. Other effects happen at least once.
 * - It gives the steps' results, and does nothing until they are read. A finished job gives none.
 * - An error that comes out of the steps, or a fatal one from the source, ends the job with no further save.
 * - What could not be resumed exactly is refused, with `STRATH_NOT_RESUMABLE`, `STRATH_STATE_MISMATCH` or
 *   `STRATH_LOCKED`. See [Jobs that resume exactly](../jobs/resumable.md).
 * - Beside the operators' state, it holds about 1 MiB of writes if they are awaited, and the state's text
 *   during a save.
 *
 * @example
 * import { resumable } from 'strath/node';
 *
 * let text: string | undefined;
 * const store = { load: () => text, save: (next: string) => (text = next) };
 * const run = (check: (number: number) => void) =>
 *   resumable({ store, every: 2, source: () => [1, 2, 3, 4], steps: (numbers) => numbers.tap(check).sum() });
 *
 * const crashAtThree = (number: number) => {
 *   if (number === 3) throw new Error('crashed');
 * };
 * await run(crashAtThree).done().catch((error) => console.log(error.message));
 * // => crashed
 * console.log(await run((number) => console.log('read', number)).toArray());
 * // => read 3
 * // => read 4
 * // => [ 10 ]
 */
export function resumable<T, U>(options: ResumableOptions<T, U>): Stream<U> {
  checkOptions('resumable', options, ['store', 'source', 'after', 'steps', 'every', 'interval', 'stop']);
  const { store, source, after, steps, every = Infinity, interval = 1000, stop } = options;
  const isPath = typeof store === 'string' || store instanceof URL;
  const isStore = isPath || (hasMethod(store, 'load') && hasMethod(store, 'save'));
  check(isStore, 'resumable', 'store', 'a path, or an object with load and save', store);
  checkFunction('resumable', 'source', source);
  if (after !== undefined) checkFunction('resumable', 'after', after);
  checkFunction('resumable', 'steps', steps);
  checkCount('resumable', 'every', every);
  checkAmount('resumable', 'interval', interval);
  check(stop === undefined || isSignal(stop), 'resumable', 'stop', 'an AbortSignal', stop);
  const settings = { source, after, steps, every, interval, stop };
  return new Stream(
    new ResumableStage({ ...settings, store: isPath ? toPath('resumable', 'store', store) : store }),
  );
}
