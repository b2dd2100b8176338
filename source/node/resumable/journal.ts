import { constants } from 'node:fs';
import { type FileHandle, rm } from 'node:fs/promises';
import { dirname } from 'node:path';
import { flushFolder, PRIVATE, withFile } from './disk';
import { onDisk, unlessMissing } from './errors';

const { O_APPEND, O_CREAT, O_NOFOLLOW, O_RDONLY, O_WRONLY } = constants;

/**
 * Lists the files that a job has begun since its last save, which the saved state cannot know of. Each name is on
 * disk before its file is touched.
 */
export class Journal {
  private exists = false;

  constructor(private readonly path: string) {}

  async read(): Promise<string[]> {
    const text = await onDisk(this.path, () =>
      this.use(O_RDONLY, (file) => file.readFile('utf8')).catch(unlessMissing),
    );
    this.exists = text !== undefined;
    // A name that was cut short has no zero after it, and its file was never touched.
    return text?.split('\0').slice(0, -1) ?? [];
  }

  async add(names: string[]): Promise<void> {
    const text = names.map((name) => `${name}\0`).join('');
    const isNew = !this.exists;
    this.exists = true;
    await onDisk(this.path, async () => {
      await this.use(O_WRONLY | O_APPEND | O_CREAT, (file) => file.writeFile(text).then(() => file.sync()));
      if (isNew) await flushFolder(dirname(this.path));
    });
  }

  async clear(): Promise<void> {
    if (this.exists) await this.remove();
  }

  async remove(): Promise<void> {
    await onDisk(this.path, () => rm(this.path, { force: true }));
    this.exists = false;
  }

  /** It says which files to empty and may be in a shared folder, so it must be this user's own. */
  private use<Result>(flags: number, use: (file: FileHandle) => Promise<Result>): Promise<Result> {
    const useOwn = async (file: FileHandle): Promise<Result> => {
      const { uid } = await file.stat();
      if (uid !== (process.geteuid?.() ?? uid)) throw new Error('it belongs to another user');
      return use(file);
    };
    return withFile(this.path, flags | O_NOFOLLOW, useOwn, PRIVATE);
  }
}
