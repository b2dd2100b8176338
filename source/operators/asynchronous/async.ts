import type { Nil } from '../../core/nil';
import { deferred } from '../../sources/simple';
import { filtered } from '../../stages/steps';
import type { TaskContext } from '../../stages/task';
import { ASYNC_OPTIONS, type AsyncOptions, TASK_OPTIONS, type TaskOptions } from '../../stages/task-options';
import { Sends, TaskStage } from '../../stages/task-stage';
import { Stream } from '../../stream/stream';
import { checkFunction, checkOptions } from '../../support/arguments';
import { concatenated } from '../combining/concat';

/**
 * Gives what `transform`'s promise resolves to, for each value. A rejection is an error in the
 * value's place. Reads at most `concurrency` items ahead.
 *
 * @example
 * const double = async (n: number) => n * 2;
 * console.log(await _([1, 2, 3]).mapAsync(double, { concurrency: 2, retry: { attempts: 3 } }).toArray());
 * // => [ 2, 4, 6 ]
 */
export function mapAsync<T, U>(
  this: Stream<T>,
  transform: (value: T, context: TaskContext) => U | Nil | PromiseLike<U | Nil>,
  options?: AsyncOptions<NoInfer<T>>,
): Stream<U> {
  return withTasks('mapAsync', this, transform, options, Sends.Result);
}

/**
 * Keeps the values for which `test`'s promise resolves to something truthy. Options as `mapAsync`'s.
 *
 * @example
 * console.log(await _([1, 2, 3]).filterAsync(async (n) => n !== 2).toArray());
 * // => [ 1, 3 ]
 */
export function filterAsync<T>(
  this: Stream<T>,
  test: (value: T, context: TaskContext) => unknown,
  options?: AsyncOptions<NoInfer<T>>,
): Stream<T> {
  return withTasks('filterAsync', this, test, options, Sends.ValueIfKept);
}

/**
 * Passes each value on once `effect`'s promise has resolved. Options as `mapAsync`'s.
 *
 * @example
 * await _(['a']).tapAsync(async (letter) => console.log(letter)).done();
 * // => a
 */
export function tapAsync<T>(
  this: Stream<T>,
  effect: (value: T, context: TaskContext) => unknown,
  options?: AsyncOptions<NoInfer<T>>,
): Stream<T> {
  return withTasks('tapAsync', this, effect, options, Sends.Value);
}

/**
 * Folds the values into one, awaiting each step. A step that fails gives an error, and the fold goes
 * on without that value.
 *
 * @example
 * console.log(await _([1, 2, 3]).reduceAsync(0, async (sum, n) => sum + n).toPromise());
 * // => 6
 */
export function reduceAsync<T, Memo>(
  this: Stream<T>,
  initial: Memo,
  reducer: (memo: Memo, value: T, context: TaskContext) => Memo | PromiseLike<Memo>,
  options?: TaskOptions,
): Stream<Memo> {
  checkFunction('reduceAsync', 'reducer', reducer);
  if (options !== undefined) checkOptions('reduceAsync', options, TASK_OPTIONS);
  const { timeout, retry, limiter } = options ?? {};
  let memo = initial;
  const step = (value: T, context: TaskContext): unknown => reducer(memo, value, context);
  const rules = { timeout, retry, limiter, concurrency: 1 };
  const results = withTasks<T, Memo>('reduceAsync', this, step, rules, Sends.Result);
  const errors = filtered('reduceAsync', results, (next) => void (memo = next));
  return concatenated(
    'concat',
    errors as Stream<never>,
    deferred('defer', () => [memo]),
  );
}

function withTasks<T, U>(
  name: string,
  source: Stream<T>,
  work: (value: T, context: TaskContext) => unknown,
  options: AsyncOptions<T> = {},
  sends: Sends,
): Stream<U> {
  checkOptions(name, options, ASYNC_OPTIONS);
  return new Stream(new TaskStage<T, U>(name, source, work, options, sends));
}
