import { type FileHandle, open } from 'node:fs/promises';
import { codeOf } from './errors';

/** The mode of a file that is for its owner alone. */
export const PRIVATE = 0o600;

export async function withFile<Result>(
  path: string,
  flags: string | number,
  use: (file: FileHandle) => Promise<Result>,
  mode?: number,
): Promise<Result> {
  const file = await open(path, flags, mode);
  try {
    return await use(file);
  } finally {
    await file.close();
  }
}

/** What Windows and some file systems answer when they are asked to flush a folder. */
const CANNOT_FLUSH = new Set<unknown>(['EISDIR', 'EPERM', 'EACCES', 'EINVAL', 'ENOTSUP']);

/** Makes a new name in a folder survive a power cut. */
export async function flushFolder(path: string): Promise<void> {
  try {
    await withFile(path, 'r', (folder) => folder.sync());
  } catch (error) {
    if (!CANNOT_FLUSH.has(codeOf(error))) throw error;
  }
}

/** How many files are open at once. */
const MOST_OPEN = 8;

/** Works on a few items at a time. It settles only once all the work that it began has. */
export async function forEachFile<T>(items: Iterable<T>, work: (item: T) => Promise<unknown>): Promise<void> {
  const queue = [...items].values();
  const failures: unknown[] = [];
  const workOn = async (): Promise<void> => {
    for (const item of queue) if (failures.length === 0) await work(item).catch(failures.push.bind(failures));
  };
  await Promise.all(Array.from({ length: MOST_OPEN }, workOn));
  if (failures.length > 0) throw failures[0];
}
