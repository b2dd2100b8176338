import { fieldsAsMemory } from '../../core/nature';
import type { Nil } from '../../core/nil';
import { from } from '../../sources/simple';
import { finale } from '../../stages/finale';
import { filtered } from '../../stages/steps';
import type { Stream } from '../../stream/stream';
import { checkFunction, checkOptions } from '../../support/arguments';
import { Sends } from '../../tasks/async-stage';
import type { TaskContext } from '../../tasks/attempt';
import {
  ASYNC_OPTIONS,
  type AsyncOptions,
  TASK_OPTIONS,
  type TaskOptions,
  warnOfIdleOptions,
} from '../../tasks/task-options';
import { withTasks } from '../../tasks/with-tasks';

/**
 * Calls an async function for each value, and emits the results.
 *
 * - It makes one call at a time unless you set `concurrency`, and reads no more than that many values ahead,
 *   or `readAhead`.
 * - A rejection becomes an error in the value's place, and the other calls go on.
 * - The function's second argument is `{ index, signal }`. The signal fires if the call times out or the
 *   stream is cancelled.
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
  return withOptions('mapAsync', this, transform, options, Sends.Result);
}

/**
 * Keeps the values that pass an async `test`.
 *
 * It takes the same options as `mapAsync`.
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
  return withOptions('filterAsync', this, test, options, Sends.ValueIfKept);
}

/**
 * Awaits `effect` for each value, and then emits the value unchanged.
 *
 * It takes the same options as `mapAsync`.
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
  return withOptions('tapAsync', this, effect, options, Sends.Value);
}

/**
 * Combines all the values into one with an async function, and emits it at the end.
 *
 * If a call fails, the error is emitted and that value is left out.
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
  const state = { memo: initial };
  const step = (value: T, context: TaskContext): unknown => reducer(state.memo, value, context);
  Object.defineProperty(step, 'name', { value: reducer.name });
  const rules = { timeout, retry, limiter, concurrency: 1 };
  const results = withOptions<T, Memo>('reduceAsync', this, step, rules, Sends.Result);
  const keep = (memo: Memo): undefined => void (state.memo = memo);
  const errors = filtered('reduceAsync', results, keep, state, fieldsAsMemory(state, 'memo'));
  return finale('reduceAsync', errors, () => from([state.memo]));
}

function withOptions<T, U>(
  name: string,
  source: Stream<T>,
  work: (value: T, context: TaskContext) => unknown,
  options: AsyncOptions<T> = {},
  sends: Sends,
): Stream<U> {
  checkOptions(name, options, ASYNC_OPTIONS);
  const stream = withTasks<T, U>(name, source, work, options, sends);
  warnOfIdleOptions(name, options);
  return stream;
}
