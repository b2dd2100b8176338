import { mkdtempSync, rmSync } from 'node:fs';
import { type FileHandle, open, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { onExit } from '../../offload/exit';
import { strathError } from '../../support/errors';
import { ignore } from '../../support/guards';
import { type Block, decodeBlock, encodeBlock } from './blocks';

/** A file of sorted values. Each block in it follows its length, and a length of 0 ends it. */
export interface Run {
  readonly path: string;
  /** The memory that its largest block takes once it is read. */
  readonly largestBlock: number;
}

const LENGTH_BYTES = 4;
const OUT_OF_ROOM = new Set(['ENOSPC', 'EDQUOT', 'EFBIG']);

/** One sort's temporary files, in a folder that only their owner can enter. It is made for the first file. */
export class RunFiles {
  private folder: string | undefined = undefined;
  private count = 0;
  private readonly handles = new Set<FileHandle>();
  private cancelOnExit = ignore;
  private isClosed = false;

  constructor(private readonly directory: string) {}

  async write(blocks: Iterable<Block> | AsyncIterable<Block>): Promise<Run> {
    const path = await this.use(() => join(this.makeFolder(), String(this.count++)));
    const handle = await this.open(path, 'wx');
    let largestBlock = 0;
    for await (const block of blocks) {
      const size = block.sizes.reduce((sum, one) => sum + one, 0);
      largestBlock = Math.max(largestBlock, size);
      const bytes = encodeBlock(block);
      // Unlike `write`, this goes on after a short write, and so meets the error of a full disk.
      await this.use(() => handle.writeFile(Buffer.concat([encodeLength(bytes.length), bytes])));
    }
    await this.use(() => handle.writeFile(encodeLength(0)));
    await this.release(handle);
    return { path, largestBlock };
  }

  /** Deletes the file once it has been read. */
  async *read({ path }: Run): AsyncGenerator<Block, void> {
    const handle = await this.open(path, 'r');
    for (let length = 0; ;) {
      const bytes = await this.use(() => readExactly(handle, length + LENGTH_BYTES));
      if (length > 0) yield decodeBlock(bytes);
      length = bytes.readUInt32LE(length);
      if (length === 0) break;
    }
    await this.release(handle);
    await this.use(() => rm(path, { force: true }));
  }

  /** Makes what is being read or written fail at its next step. */
  interrupt(): void {
    this.isClosed = true;
  }

  /** Closes and deletes every file. Nothing may be reading or writing. */
  async remove(): Promise<void> {
    await Promise.allSettled([...this.handles].map((handle) => handle.close()));
    if (this.folder !== undefined) await rm(this.folder, { recursive: true, force: true });
    this.cancelOnExit();
  }

  private makeFolder(): string {
    if (this.folder !== undefined) return this.folder;
    // Synchronous, so that the folder never exists without what removes it.
    const folder = (this.folder = mkdtempSync(join(this.directory, 'strath-sort-')));
    this.cancelOnExit = onExit(() => {
      rmSync(folder, { recursive: true, force: true, maxRetries: 2, retryDelay: 10 });
    });
    return folder;
  }

  private async open(path: string, flags: string): Promise<FileHandle> {
    const handle = await this.use(() => open(path, flags, 0o600));
    this.handles.add(handle);
    return handle;
  }

  private async release(handle: FileHandle): Promise<void> {
    await this.use(() => handle.close());
    this.handles.delete(handle);
  }

  /** Every step on the disk goes through here. */
  private async use<T>(step: () => T | Promise<T>): Promise<T> {
    try {
      if (this.isClosed) throw new Error('the sort has been stopped');
      return await step();
    } catch (cause) {
      const { code = '', message } = cause as NodeJS.ErrnoException;
      const problem = OUT_OF_ROOM.has(code)
        ? `the disk is full at ${this.directory}. Free some space, or give another directory`
        : `cannot use temporary files in ${this.directory}`;
      throw strathError('DISK_FAILED', `sortOnDisk: ${problem} (${message})`, { cause });
    }
  }
}

function encodeLength(length: number): Buffer {
  const bytes = Buffer.alloc(LENGTH_BYTES);
  bytes.writeUInt32LE(length);
  return bytes;
}

async function readExactly(handle: FileHandle, length: number): Promise<Buffer> {
  const bytes = Buffer.allocUnsafe(length);
  for (let filled = 0; filled < length;) {
    const { bytesRead } = await handle.read(bytes, filled, length - filled);
    if (bytesRead === 0) throw new Error('one of them has been cut short');
    filled += bytesRead;
  }
  return bytes;
}
