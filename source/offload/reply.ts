import { isThenable } from '../support/guards';
import { Failed } from './batch';
import type { Copier } from './copier';
import { describeThrown, rebuildThrown, type Thrown } from './thrown';

/** What a thread or a worker answers to a batch. */
export interface Reply {
  /** A result for each item that was mapped; `null` where it failed. */
  results: unknown[];
  /** What was thrown, by the item's position. */
  failures: [index: number, thrown: Thrown][];
  /** How long the work took. */
  milliseconds: number;
}

/** How much work, and how many bytes of results, a batch may come to before the rest is handed back. */
export interface BatchLimit {
  readonly milliseconds: number;
  readonly bytes: number;
}

const NO_LIMIT: BatchLimit = { milliseconds: Infinity, bytes: Infinity };
/** The milliseconds of work after which the event loop gets a turn, in which a worker renews its locks. */
const LONGEST_STRETCH = 50;

/** Maps the items one at a time, and at least one. One that throws, or cannot be copied, fails alone. */
export async function mapBatch(
  items: unknown[],
  transform: (item: unknown) => unknown,
  copier: Copier,
  budget = NO_LIMIT,
): Promise<Reply> {
  const started = performance.now();
  const reply: Reply = { results: [], failures: [], milliseconds: 0 };
  let rested = Date.now();
  for (let index = 0; index < items.length; index++) {
    try {
      const result = transform(items[index]);
      reply.results[index] = copier.copy(isThenable(result) ? await result : result);
    } catch (error) {
      reply.results[index] = null;
      reply.failures.push([index, describeThrown(error, copier)]);
    }
    if (copier.bytes > budget.bytes) break;
    if (Date.now() - rested > LONGEST_STRETCH) {
      if (performance.now() - started > budget.milliseconds) break;
      await new Promise((resolve) => setImmediate(resolve));
      rested = Date.now();
    }
  }
  reply.milliseconds = performance.now() - started;
  return reply;
}

/** The reply's results, with a `Failed` in the place of each failure, which came after so many `attempts`. */
export function resultsOf({ results, failures }: Reply, attempts = 1): unknown[] {
  for (const [index, thrown] of failures) results[index] = new Failed(() => rebuildThrown(thrown), attempts);
  return results;
}
