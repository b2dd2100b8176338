import type { Origin } from '../core/stage';
import { Stream } from '../stream/stream';
import { checkFunction } from '../support/arguments';
import type { AsyncCallback, Sends } from './async-stage';
import { SerialStage } from './serial-stage';
import { type AsyncOptions, toSchedule, toTaskRules } from './task-options';
import { TaskStage } from './task-stage';

/** Calls `callback` for each value, as `options` say. The caller has checked that they are an object. */
export function withTasks<T, U>(
  name: string,
  source: Origin<T>,
  callback: AsyncCallback<T>,
  options: AsyncOptions<T>,
  sends: Sends,
): Stream<U> {
  checkFunction(name, 'its callback', callback);
  const schedule = toSchedule(name, options);
  const rules = toTaskRules(name, options);
  const isSerial =
    schedule.concurrency === 1 && schedule.keyOf === undefined && schedule.readAhead === undefined;
  const isPlain = rules.timeout === Infinity && rules.retry === undefined && rules.limiter === undefined;
  return new Stream(
    isSerial && isPlain
      ? new SerialStage<T, U>(name, source, callback, sends)
      : new TaskStage<T, U>(name, source, callback, sends, schedule, rules),
  );
}
