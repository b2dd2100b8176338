import type { Nil } from '../../core/nil';
import { Stream } from '../../stream/stream';
import { checkAmount, checkCount, checkFunction, checkOptions } from '../../support/arguments';
import type { ErrorItem } from '../../support/error-item';
import { namedAs } from '../../support/guards';
import type { AsyncCallback } from '../../tasks/async-stage';
import type { TaskContext } from '../../tasks/attempt';
import { BatchesStage, type Batching } from '../../tasks/batches-stage';
import {
  type AsyncOptions,
  TASK_OPTIONS,
  type TaskOptions,
  toSchedule,
  toTaskRules,
  warnOfIdleOptions,
} from '../../tasks/task-options';

export interface BatchesOptions<T = never>
  extends TaskOptions, Pick<AsyncOptions<T>, 'concurrency' | 'ordered' | 'priority'> {
  /** The most values for one call. 100 by default. */
  size?: number;
  /** A batch that is not full goes this many milliseconds after its first value was read. By default only at the end. */
  within?: number;
  /** Returns whether an error is due to some value of the batch, which is then halved and not retried. */
  isolate?: (error: ErrorItem) => unknown;
  /** What each value counts for in the limiter's rate. Without it, each call counts for 1. */
  weight?: number | ((value: T) => number);
}

/** What the callback of `mapBatches` may give: a result for each value, or nothing. */
// eslint-disable-next-line @typescript-eslint/no-invalid-void-type -- a callback with no return statement gives that
export type BatchAnswer = readonly unknown[] | undefined | void;

/** What `mapBatches` emits for values of `T`, if its callback gives `Result`. */
export type BatchResult<T, Result> = Result extends readonly (infer Item)[]
  ? NotError<Exclude<Item, Nil>>
  : T;

/** A record with a `name` and a `message` would pass for an `Error`, but has no `stack`. */
type NotError<Item> = Item extends Error ? ('stack' extends keyof Item ? never : Item) : Item;

const OPTIONS = [
  ...TASK_OPTIONS,
  'size',
  'within',
  'isolate',
  'concurrency',
  'ordered',
  'weight',
  'priority',
];

/**
 * Calls an async function with up to `size` values at a time, and emits one item for each value.
 *
 * - `call` returns an array with a result for each value, or `undefined` to pass the values on. An `Error` in
 *   the array is the failure of that value alone. Any other result fails them all. Neither is retried.
 * - If `call` fails and `isolate(error)` is true, the batch is halved until each bad value is alone. The halves
 *   run in turn, under the same limits. Otherwise, once the retries are spent, each value fails with that error.
 * - `deadLetter` gets single values, never a batch.
 * - A batch weighs the sum of its values, and is cut before that would exceed the limiter's rate.
 * - The context's `index` is that of the first value. It holds at most `size` values for each of `concurrency`,
 *   and as many errors.
 *
 * @example
 * const insert = async (ids: number[]) => {
 *   if (ids.includes(3)) throw new RangeError('refused');
 * };
 * const rows = _([1, 2, 3, 4]).mapBatches(insert, { size: 4, isolate: (error) => error instanceof RangeError });
 * console.log(await rows.deadLetter(({ value }) => console.log('bad row', value)).toArray());
 * // => bad row 3
 * // => [ 1, 2, 4 ]
 */
export function mapBatches<T, Result extends BatchAnswer>(
  this: Stream<T>,
  call: (values: T[], context: TaskContext) => Result | PromiseLike<Result>,
  options?: BatchesOptions<NoInfer<T>>,
): Stream<BatchResult<T, Result>>;
export function mapBatches<T>(
  this: Stream<T>,
  call: AsyncCallback<T[]>,
  options: BatchesOptions<T> = {},
): Stream<unknown> {
  checkFunction('mapBatches', 'its callback', call);
  checkOptions('mapBatches', options, OPTIONS);
  const { size = 100, within = Infinity, isolate } = options;
  checkCount('mapBatches', 'size', size);
  checkAmount('mapBatches', 'within', within);
  if (isolate !== undefined) checkFunction('mapBatches', 'isolate', isolate);
  // The options that are unknown here have had their warning, and must do nothing.
  const known: AsyncOptions<T> = Object.fromEntries(
    OPTIONS.map((name) => [name, options[name as keyof typeof options]]),
  );
  const rules = toTaskRules('mapBatches', known);
  const schedule = toSchedule('mapBatches', known);
  warnOfIdleOptions('mapBatches', known);
  // The callback may change its array, and a retry needs the values again.
  const withCopy: AsyncCallback<T[]> = (values, context) => call(values.slice(), context);
  const batching: Batching<T> = { size, within, isolate, weigh: schedule.weigh };
  return new Stream(
    new BatchesStage(
      this,
      namedAs(call, withCopy),
      { ...schedule, keyOf: undefined, weigh: undefined },
      rules,
      batching,
    ),
  );
}
