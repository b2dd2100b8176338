import { check, checkBoolean } from '../support/arguments';
import { strathError } from '../support/errors';

/** What `mapThreads` and `distribute` have in common. */
export interface BatchOptions {
  /** Whether results keep the order of their values. True by default. */
  ordered?: boolean;
  /**
   * The most items that travel together. By default it follows the measured work, from 1 up to 1,000 for a
   * thread or 4,000 for a worker.
   */
  batchSize?: number;
}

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

/** Runs `load`, which requires some of `packages`, and says how to install them if one is missing. */
export function loadPeers<T>(operator: string, packages: string[], load: () => T): T {
  try {
    return load();
  } catch (error) {
    const { message } = error as Error;
    const missing = packages.find((name) =>
      new RegExp(`^Cannot find (module|package) .${name}\\b`).test(message),
    );
    if (missing === undefined) throw error;
    throw strathError(
      'MISSING_PEER',
      `${operator} needs the package ${missing}, which is not installed. Run: npm install ${packages.join(' ')}`,
      { cause: error },
    );
  }
}
