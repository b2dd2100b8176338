import type { Stream } from '../stream/stream';
import { warnOfIdleOption } from '../support/warnings';
import { Sends } from '../tasks/async-stage';
import type { TaskContext } from '../tasks/attempt';
import { type AsyncOptions, UNORDERED_OPTIONS, warnOfIdleOptions } from '../tasks/task-options';
import { withTasks } from '../tasks/with-tasks';
import { Drain } from './results';
import { signalOf, type SignalOptions } from './terminal';

const FOR_EACH_OPTIONS = ['signal', ...UNORDERED_OPTIONS];

/**
 * Reads the stream, awaits `effect` for each value, and resolves when all are done.
 *
 * It makes one call at a time unless you set `concurrency`. The first error or rejection cancels the stream
 * and the other calls, and rejects the promise. It takes the same options as `mapAsync`, except `ordered`.
 *
 * @example
 * await _(['a', 'b']).forEach(async (letter) => console.log(letter));
 * // => a
 * // => b
 */
export function forEach<T>(
  this: Stream<T>,
  effect: (value: T, context: TaskContext) => unknown,
  options?: SignalOptions & Omit<AsyncOptions<NoInfer<T>>, 'ordered'>,
): Promise<void> {
  const signal = signalOf('forEach', options, FOR_EACH_OPTIONS);
  const tasks = withTasks<T, T>('forEach', this, effect, { ...options, ordered: false }, Sends.Value);
  if (options?.readAhead !== undefined && options.key === undefined)
    warnOfIdleOption('forEach', 'readAhead', 'without key');
  else if (options !== undefined) warnOfIdleOptions('forEach', options);
  return new Drain('forEach').toPromise(tasks, signal);
}
