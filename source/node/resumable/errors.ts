import { strathError } from '../../support/errors';
import { isObject } from '../../support/guards';

export function notResumable(problem: string): Error {
  return strathError('NOT_RESUMABLE', `resumable: ${problem}`);
}

export function mismatch(problem: string): Error {
  return strathError('STATE_MISMATCH', `resumable: ${problem}. To start afresh, delete the store.`);
}

/** The system's code for an error, such as `ENOENT`. */
export function codeOf(error: unknown): unknown {
  return isObject(error) ? error.code : undefined;
}

/** Does some work on a file, and names the file if that fails. */
export async function onDisk<Result>(path: string, work: () => Promise<Result>): Promise<Result> {
  try {
    return await work();
  } catch (cause) {
    const isFull = codeOf(cause) === 'ENOSPC' || codeOf(cause) === 'EDQUOT';
    const problem = isFull ? `the disk is full at ${path}` : `cannot use ${path}`;
    const message = `resumable: ${problem} (${(cause as Error).message}). The job can go on from its last save.`;
    throw strathError('DISK_FAILED', message, { cause });
  }
}

/** For `catch`, where a file need not exist. */
export function unlessMissing(error: unknown): undefined {
  if (codeOf(error) !== 'ENOENT') throw error;
  return undefined;
}
