import type { Queue } from '../support/queue';
import type { Task } from './task';

interface Tasks<T> {
  readonly concurrency: number;
  /** True if the stage would take another value. */
  readonly isReading: boolean;
  readonly queue: Queue<Task<T>>;
  readonly unsettled: Task<T>[];
  /** How many of those wait for their key. */
  readonly unstarted: number;
}

/** Completes "waiting for …" for a stage whose tasks are what holds the stream up. */
export function describeTasks<T>({
  concurrency,
  isReading,
  queue,
  unsettled,
  unstarted,
}: Tasks<T>): string | undefined {
  const first = queue.at(0);
  const finished = [...queue].filter(({ isSettled }) => isSettled).length;
  if (first?.blockedAt !== undefined && first.hasBegun && !first.isSettled) {
    const age = `which has taken ${Date.now() - first.blockedAt} ms or more`;
    return `to finish item ${first.index + 1}, ${age} (finished calls that wait for it, to keep the order: ${finished})`;
  }
  if (unsettled.some(({ ticket }) => ticket !== undefined)) return 'to get its turn from the limiter';
  if (unstarted > 0) return `to finish a task (values that wait for their key: ${unstarted})`;
  return isReading
    ? undefined
    : `to finish a task (${Math.min(unsettled.length, concurrency)} of ${concurrency} slots are busy)`;
}
