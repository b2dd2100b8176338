import type { Nil } from '../../core/nil';
import { Stream } from '../../stream/stream';
import { checkFunction, checkOptions } from '../../support/arguments';
import { toSelector } from '../../support/given';
import type { AsyncCallback } from '../../tasks/async-stage';
import { type ExpandContext, ExpandStage } from '../../tasks/expand-stage';
import {
  type AsyncOptions,
  toSchedule,
  toTaskRules,
  UNORDERED_OPTIONS,
  warnOfIdleOptions,
} from '../../tasks/task-options';

export interface ExpandOptions<T = never> extends Omit<AsyncOptions<T>, 'ordered'> {
  /** A function or a property name. A value whose key has been seen, in the source or from `add`, is skipped. */
  unique?: ((value: T) => unknown) | keyof T;
}

/**
 * Works like an unordered `mapAsync`, but each call can add more work, as a crawler's does.
 *
 * - The context also has `add(value)`. What an attempt adds counts only if that attempt succeeds.
 * - Added work goes before the source's next value. The stream ends when the source has, and no work is left.
 * - The added work that waits, and the keys that `unique` has seen, have no bound.
 * - In a `checkpoint`, a value is done once all that it added is.
 *
 * @example
 * const links: Record<string, string[]> = { '/': ['/a', '/b'], '/a': ['/', '/b'] };
 * const pages = _(['/']).expand(async (page, { add }) => {
 *   links[page]?.forEach(add);
 *   return page;
 * }, { unique: (page) => page });
 * console.log(await pages.toArray());
 * // => [ '/', '/a', '/b' ]
 */
export function expand<T, U>(
  this: Stream<T>,
  visit: (value: T, context: ExpandContext<T>) => U | Nil | PromiseLike<U | Nil>,
  options?: ExpandOptions<NoInfer<T>>,
): Stream<U>;
export function expand<T>(this: Stream<T>, visit: unknown, options: ExpandOptions<T> = {}): Stream<unknown> {
  checkFunction('expand', 'its callback', visit);
  checkOptions('expand', options, [...UNORDERED_OPTIONS, 'unique']);
  const { unique } = options;
  const identify = unique === undefined ? undefined : toSelector('expand', 'unique', unique);
  const [rules, schedule] = [toTaskRules('expand', options), toSchedule('expand', options)];
  warnOfIdleOptions('expand', options);
  return new Stream(new ExpandStage(this, visit as AsyncCallback<T>, schedule, rules, identify));
}
