import { readFile, rename, rm } from 'node:fs/promises';
import { dirname } from 'node:path';
import { ignore } from '../../support/guards';
import { flushFolder, PRIVATE, withFile } from './disk';
import { onDisk, unlessMissing } from './errors';

/** Where a job keeps its state. Both methods are awaited. */
export interface StateStore {
  /** Gives the text that was saved last, or `undefined` if there is none. */
  load(): string | null | undefined | PromiseLike<string | null | undefined>;
  /** Replaces the text, wholly or not at all. */
  save(text: string): unknown;
}

/** A file that is replaced in one step, and is on disk when `save` resolves. Its user must hold the lock. */
export function fileStore(path: string): StateStore {
  const draft = `${path}.draft`;
  const replace = async (text: string): Promise<void> => {
    // A draft that was left behind may have another mode, or be a link.
    await rm(draft, { force: true });
    try {
      await withFile(draft, 'wx', (file) => file.writeFile(text).then(() => file.sync()), PRIVATE);
      await rename(draft, path);
    } catch (error) {
      await rm(draft, { force: true }).catch(ignore);
      throw error;
    }
    await flushFolder(dirname(path));
  };
  return {
    load: () => onDisk(path, () => readFile(path, 'utf8').catch(unlessMissing)),
    save: (text) => onDisk(path, () => replace(text)),
  };
}
