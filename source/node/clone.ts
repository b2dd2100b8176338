import { serialize } from 'node:v8';
import { strathError } from '../support/errors';

/** The error for a value that cannot pass between threads, or `undefined` if it can. */
export function cloneErrorOf(value: unknown, role: 'an item' | 'a result'): Error | undefined {
  try {
    serialize([value]);
    return undefined;
  } catch (error) {
    const message = `mapThreads: ${role} cannot be copied between threads: ${(error as Error).message}`;
    return strathError('NOT_CLONEABLE', message, { name: 'DataCloneError', value });
  }
}
