// What `distribute` and `serve` keep in Redis. Other versions of Strath, and workers in other languages,
// read it: docs/scaling.md describes it, and a change in meaning needs a new version.
import type { BatchLimit, Reply } from '../offload/reply';
import { show } from '../support/errors';
import { isObject } from '../support/guards';

export const VERSION = 1;

/** A job's data. */
export interface Payload {
  version: typeof VERSION;
  /** The key of the Redis stream that takes the reply. It exists for as long as the run does. */
  replyTo: string;
  /** The batch's number in its run, from 0. */
  batch: number;
  items: unknown[];
  /** If present, the worker may stop once the work passes either figure, and reply for the first items only. */
  budget?: BatchLimit | undefined;
  /** The reply of the last attempt, whose failures are all that the next one does again. */
  progress?: StoredReply;
}

export interface StoredReply extends Reply {
  version: typeof VERSION;
  batch: number;
  /** The positions of the results that are `undefined`, and so `null` in JSON. */
  absent: number[];
}

/** Why a worker cannot take this data, if it cannot. */
export function refusalOf(data: unknown): string | undefined {
  const { version, replyTo, batch, items } = isObject(data) ? data : ({} as Record<string, unknown>);
  if (version !== VERSION)
    return `this worker knows format version ${VERSION}, and the job has ${show(version)}`;
  const isWhole = typeof replyTo === 'string' && typeof batch === 'number' && Array.isArray(items);
  return isWhole ? undefined : `a job of format version ${VERSION} needs replyTo, batch and items`;
}

/** Whether a worker's reply has the shape of one to `count` items. It may be short only if the job had a budget. */
export function isReply(reply: Record<string, unknown>, count: number, mayBeShort: boolean): boolean {
  const { version, results, absent, failures } = reply;
  if (version !== VERSION || !Array.isArray(results)) return false;
  const isPlace = (index: unknown): boolean => Number.isInteger(index) && (index as number) in results;
  return (
    results.length <= count &&
    results.length >= (mayBeShort ? 1 : count) &&
    Array.isArray(absent) &&
    absent.every(isPlace) &&
    Array.isArray(failures) &&
    failures.every((failure) => Array.isArray(failure) && isPlace(failure[0]) && isObject(failure[1]))
  );
}
