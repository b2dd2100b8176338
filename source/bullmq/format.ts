// What `distribute` and `serve` keep in Redis. Other versions of Strath, and workers in other languages,
// read it: docs/scaling.md describes it, and a change in meaning needs a new version.
import { jsonFlawOf } from '../offload/json';
import type { Reply } from '../offload/reply';
import { show, strathError } from '../support/errors';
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

/** The error for a value that JSON would change, or `undefined` if it would not. */
export function jsonErrorOf(operator: string, role: 'item' | 'result', value: unknown): Error | undefined {
  const flaw = jsonFlawOf(value, role);
  if (flaw === undefined) return undefined;
  return strathError('NOT_JSON', `${operator}: ${flaw}, which JSON cannot carry`, { value }, TypeError);
}
