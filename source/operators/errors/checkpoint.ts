import { toStream } from '../../sources/to-stream';
import { isStream, Stream } from '../../stream/stream';
import { check, checkAmount, checkCount, checkFunction, checkOptions } from '../../support/arguments';
import type { Operator, PipelineOrHint } from '../transforming/pipeline';
import { isRecipe } from '../transforming/pipeline-stage';
import { through } from '../transforming/through';
import { CheckpointStage } from './checkpoint-stage';

export interface CheckpointOptions {
  /** About how many values of the source lie between two saves. 1,000 by default. */
  every?: number;
  /** About how many milliseconds a value may wait for a save, if that comes first. 1,000 by default. */
  interval?: number;
}

/**
 * As `through(steps)`, and also awaits `save` with a value of the source once it and all before it are
 * done: dropped, dead-lettered, or their results handed on. So a job that restarts after its last saved
 * value loses nothing, though it may do some values twice. Effects belong inside `steps`.
 *
 * Saves come in order, one at a time, and once more at the end. None follows an error that comes out of
 * `steps`, and one that fails ends the stream with its error. Holds at most 18 values of the source.
 *
 * A save may send a batch part-filled. If a step can hold values out of sight, as `consume` and `reduce`
 * can, `steps` is ended at each save and run afresh, so that its state starts anew.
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
  checkOptions('checkpoint', options, ['every', 'interval']);
  const { every = 1000, interval = 1000 } = options;
  checkCount('checkpoint', 'every', every);
  checkAmount('checkpoint', 'interval', interval);
  const build = (source: Stream<T>): Stream<U> => {
    const results: unknown = through.call(source, steps as never);
    check(isStream(results), 'checkpoint', 'what steps gives', 'a stream', results);
    return toStream(results as Stream<U>);
  };
  return new Stream(new CheckpointStage(this, build, save, every, interval));
}
