import { types } from 'node:util';
import { check } from '../../support/arguments';
import { strathError } from '../../support/errors';
import { ignore, isObject } from '../../support/guards';
import { toPath } from '../paths';
import type { Inventory } from './inventory';
import type { Ledger, LedgerOwner } from './ledger';

/** What the steps of `resumable` are given beside their stream. */
export interface ResumableJob {
  /**
   * Gives an object that is saved with the operators' state: the saved one of this name, or else `initial`.
   * Change it in place.
   */
  readonly state: <State extends object>(name: string, initial: State) => State;
  /**
   * Appends to a file that the job owns. The job's first write to a path empties the file. The promise is for
   * back-pressure: a save waits for the write whether or not anything else does.
   */
  readonly write: (path: string | URL, data: string | Uint8Array) => Promise<void>;
}

export interface JobOwner extends LedgerOwner {
  /** Unset until the steps have been made. */
  readonly inventory: Inventory | undefined;
}

/** `store` is the store's path, if it has one. */
export function makeJob(owner: JobOwner, { files, saved, states }: Ledger, store: unknown): ResumableJob {
  return {
    state<State extends object>(name: string, initial: State): State {
      check(typeof name === 'string', 'job.state', 'name', 'a string', name);
      check(isObject(initial), 'job.state', 'initial', 'an object', initial);
      if (!states.has(name)) states.set(name, initial);
      return states.get(name) as State;
    },
    write(path, data) {
      const isName = typeof path === 'string' && path !== '' && !path.startsWith('file:');
      const name = isName ? path : toPath('job.write', 'path', path);
      const isData = typeof data === 'string' || types.isUint8Array(data);
      check(isData, 'job.write', 'data', 'a string or bytes', data);
      check(files.pathOf(name) !== store, 'job.write', 'path', "other than the store's", name);
      try {
        owner.inventory?.checkWrite();
      } catch (error) {
        owner.fail(error);
      }
      if (owner.isOver) return tooLate();
      // What `steps` itself writes, such as a heading, was written by the first run.
      if (owner.inventory === undefined && saved !== undefined) return Promise.resolve();
      return files.write(name, data);
    },
  };
}

/** A call that a failure has cancelled may still write, and need not look at the promise. */
function tooLate(): Promise<void> {
  const refusal = Promise.reject(
    strathError('AFTER_NIL', 'job.write: the job is over, so nothing was written'),
  );
  refusal.catch(ignore);
  return refusal;
}
