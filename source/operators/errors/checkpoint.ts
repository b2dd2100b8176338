import { CheckpointStage } from '../../checkpoint/checkpoint-stage';
import { toStream } from '../../sources/to-stream';
import { isStream, Stream } from '../../stream/stream';
import {
  check,
  checkAmount,
  checkBoolean,
  checkCount,
  checkFunction,
  checkOptions,
} from '../../support/arguments';
import type { Operator, PipelineOrHint } from '../transforming/pipeline';
import { isRecipe } from '../transforming/pipeline-stage';
import { through } from '../transforming/through';

export interface CheckpointOptions {
  /** Save after about this many source values. 1,000 by default. */
  every?: number;
  /** Save after about this many milliseconds, if that comes first. 1,000 by default. */
  interval?: number;
  /** Says that the steps may be ended and started again at each save, so that this gets no warning. */
  restart?: boolean;
}

/**
 * Runs the stream through `steps`, and tells `save` how far it is safe to resume.
 *
 * `save` is called with a source value once that value and all before it are done. A value is done when its
 * results have left `steps`, or it was filtered out or taken by `deadLetter`. A job that restarts after the
 * last saved value misses no value, but may repeat some. The state of the steps is not saved.
 *
 * - Put the work inside `steps`. Operators after the checkpoint are not waited for.
 * - `save` is awaited. Saves come in order, one at a time, with a last one at the end. A failed save ends the
 *   stream with its error.
 * - Once an error has come out of `steps`, or unfinished work has been cancelled, nothing more is saved.
 * - A batch inside `steps` is sent before it is full if it holds up a save for `interval`, or until the next
 *   save that an `every` of yours asks for.
 * - Some operators, such as `consume` and `reduce`, hide which values they still hold. If `steps` has one, it
 *   is ended and started again at each save, which resets its state. That gets a warning unless you pass
 *   `restart: true`. To keep state, see `resumable` in `strath/node`.
 * - The checkpoint itself holds at most 18 source values.
 *
 * [Checkpoints](../jobs/checkpoints.md) has the details.
 *
 * @example
 * await _([1, 2, 3, 4, 5])
 *   .checkpoint((numbers) => numbers.mapAsync(async (n) => n * 2), (n) => console.log('saved', n), { every: 2 })
 *   .done();
 * // => saved 2
 * // => saved 4
 * // => saved 5
 */
export function checkpoint<T, U>(
  this: Stream<T>,
  steps: PipelineOrHint<T, U>,
  save: (value: T) => unknown,
  options?: CheckpointOptions,
): Stream<U>;
export function checkpoint<T, U>(
  this: Stream<T>,
  steps: Operator<T, U>,
  save: (value: T) => unknown,
  options?: CheckpointOptions,
): Stream<U>;
export function checkpoint<T, U>(
  this: Stream<T>,
  steps: unknown,
  save: (value: T) => unknown,
  options: CheckpointOptions = {},
): Stream<U> {
  check(isRecipe(steps), 'checkpoint', 'steps', 'a function, or a pipeline that holds no stream', steps);
  checkFunction('checkpoint', 'save', save);
  checkOptions('checkpoint', options, ['every', 'interval', 'restart']);
  const { every = 1000, interval = 1000, restart = false } = options;
  checkBoolean('checkpoint', 'restart', restart);
  checkCount('checkpoint', 'every', every);
  checkAmount('checkpoint', 'interval', interval);
  const build = (source: Stream<T>): Stream<U> => {
    const results: unknown = through.call(source, steps as never);
    check(isStream(results), 'checkpoint', 'what steps gives', 'a stream', results);
    return toStream(results as Stream<U>);
  };
  const settings = { every, interval, cutsBatches: options.every !== undefined, mayRestart: restart };
  return new Stream(new CheckpointStage(this, build, save, settings));
}
