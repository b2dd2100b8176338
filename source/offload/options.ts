import { check, checkBoolean } from '../support/arguments';

/** What `mapThreads` and `distribute` have in common. */
export interface BatchOptions {
  /** Whether results keep the order of their values. True by default. */
  ordered?: boolean;
  /**
   * The most values in one batch. By default it adapts to how long the work takes, from 1 up to 1,000 for a
   * thread or 4,000 for a worker. A batch of large values is sent sooner.
   */
  batchSize?: number;
}

export const BATCH_OPTIONS = ['ordered', 'batchSize'];

export function readBatchOptions(
  operator: string,
  { ordered = true, batchSize }: BatchOptions,
): { ordered: boolean; batchSize: number | undefined } {
  checkBoolean(operator, 'ordered', ordered);
  if (batchSize !== undefined) checkLimit(operator, 'batchSize', batchSize);
  return { ordered, batchSize };
}

/** Wants a whole number from 1. Unlike a count, a limit on memory or threads may not be `Infinity`. */
export function checkLimit(operator: string, argument: string, given: unknown): void {
  const isLimit = Number.isSafeInteger(given) && (given as number) >= 1;
  check(isLimit, operator, argument, 'a whole number from 1', given);
}
