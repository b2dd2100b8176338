import { stat, truncate, writeFile } from 'node:fs/promises';
import { dirname, isAbsolute, relative, resolve } from 'node:path';
import { ignore } from '../../support/guards';
import { flushFolder, forEachFile, withFile } from './disk';
import { mismatch, onDisk, unlessMissing } from './errors';
import type { Journal } from './journal';

/** A file's name, which is relative if the program's was, and its length in bytes. */
export type FileLength = [name: string, length: number];

interface OutputFile {
  readonly path: string;
  readonly name: string;
  /** How many bytes have been written. Unset until the job has emptied the file. */
  length: number | undefined;
  /** What waits to be written: the pieces, and then the text. */
  pieces: Uint8Array[];
  text: string;
}

/** About so many bytes are gathered while the lot before them is being written. */
const LOT = 2 ** 19;

const ROOM = Promise.resolve();

/** The files that a job owns. None is kept open, so there may be any number. */
export class Files {
  private readonly folder = process.cwd();
  private readonly byPath = new Map<string, OutputFile>();
  /** By what the program calls them, which spares working out a path at each write. */
  private readonly byGiven = new Map<string, OutputFile>();
  private readonly waiting = new Set<OutputFile>();
  private waitingSize = 0;
  private readonly unflushed = new Set<OutputFile>();
  /** The files that have been begun, and are in no save yet. */
  private readonly unsaved = new Set<OutputFile>();
  /** The end of the line in which all work on the disk is done. After a failure, nothing more is. */
  private line: Promise<unknown> = ROOM;
  /** Resolves when no more than one lot is left to write. */
  private room: Promise<void> = ROOM;
  /** True from when the files are as the last save left them. Nothing is written before. */
  private isStarted = false;

  constructor(
    private readonly journal: Journal,
    private readonly failed: (error: unknown) => void,
  ) {}

  /** Takes over the files of a save. */
  adopt(saved: FileLength[]): void {
    for (const [name, length] of saved) this.fileOf(name).length = length;
  }

  /** Throws if a file has less than the last save counts. */
  async verify(): Promise<void> {
    await forEachFile(this.begun(), async ({ path, length = 0 }) => {
      const size = await sizeOf(path);
      if (size < length) throw mismatch(`${path} has ${size} bytes, and had ${length} at the last save`);
    });
  }

  /** Cuts each file back to what the last save counts, which is nothing for one that was begun after it. */
  async start(): Promise<void> {
    const later = (await this.journal.read()).map((name) => this.fileOf(name));
    await forEachFile(new Set([...this.begun(), ...later]), async ({ path, length = 0 }) => {
      if ((await sizeOf(path)) <= length) return;
      await onDisk(path, () =>
        truncate(path, length).then(() => withFile(path, 'r+', (file) => file.sync())),
      );
    });
    await this.journal.clear();
    this.isStarted = true;
  }

  /** The absolute path of what the program has named. */
  pathOf(given: string): string {
    return this.byGiven.get(given)?.path ?? resolve(this.folder, given);
  }

  write(given: string, data: string | Uint8Array): Promise<void> {
    const file = this.byGiven.get(given) ?? this.fileOf(given);
    if (typeof data === 'string' && !endsInHalfPair(data)) {
      file.text += data;
    } else {
      // Bytes are copied, as the program may use them again.
      file.pieces.push(takeText(file), Buffer.from(data));
    }
    this.waiting.add(file);
    this.waitingSize += data.length;
    if (this.waitingSize >= LOT && this.isStarted) {
      this.room = this.line.then(ignore);
      this.room.catch(ignore);
      this.writeWaiting();
    }
    return this.room;
  }

  /** Puts all that has been written until now on disk, and gives the lengths that it comes to. */
  flush(): Promise<FileLength[]> {
    this.writeWaiting();
    return this.inLine(async () => {
      const folders = new Set([...this.unsaved].map(({ path }) => dirname(path)));
      await forEachFile(this.unflushed, flushFile);
      await forEachFile(folders, (folder) => onDisk(folder, () => flushFolder(folder)));
      this.unflushed.clear();
      this.unsaved.clear();
      return this.begun().map(({ name, length = 0 }): FileLength => [name, length]);
    });
  }

  /** Says that what `flush` last gave has been saved. */
  saved(): Promise<void> {
    return this.inLine(() => (this.unsaved.size === 0 ? this.journal.clear() : ROOM));
  }

  /** Writes what waits, as that may show why the job has failed. The next run cuts it off. */
  async close(): Promise<void> {
    if (this.isStarted) this.writeWaiting();
    await this.line.catch(ignore);
  }

  private begun(): OutputFile[] {
    return [...this.byPath.values()].filter(({ length }) => length !== undefined);
  }

  private fileOf(given: string): OutputFile {
    const path = this.pathOf(given);
    const name = isAbsolute(given) ? path : relative(this.folder, path);
    const file = this.byPath.get(path) ?? { path, name, length: undefined, pieces: [], text: '' };
    this.byPath.set(path, file);
    this.byGiven.set(given, file);
    return file;
  }

  private writeWaiting(): void {
    const lot = [...this.waiting].map((file) => {
      const text = takeText(file);
      return {
        file,
        bytes: file.pieces.length === 0 ? text : Buffer.concat([...file.pieces.splice(0), text]),
      };
    });
    this.waiting.clear();
    this.waitingSize = 0;
    this.inLine(async () => {
      const fresh = lot.map(({ file }) => file).filter(({ length }) => length === undefined);
      for (const file of fresh) this.unsaved.add(file);
      if (fresh.length > 0) await this.journal.add(fresh.map(({ name }) => name));
      await forEachFile(lot, async ({ file, bytes }) => {
        await onDisk(file.path, () => writeFile(file.path, bytes, { flag: file.length ? 'a' : 'w' }));
        file.length = (file.length ?? 0) + bytes.length;
        this.unflushed.add(file);
      });
    }).catch(this.failed);
  }

  private inLine<Result>(work: () => Promise<Result>): Promise<Result> {
    const done = this.line.then(work);
    this.line = done;
    return done;
  }
}

function takeText(file: OutputFile): Buffer {
  const bytes = Buffer.from(file.text);
  file.text = '';
  return bytes;
}

/** Such text must not be joined to the next, or its bytes would depend on where a lot ends. */
function endsInHalfPair(text: string): boolean {
  return (text.charCodeAt(text.length - 1) & 0xfc00) === 0xd800;
}

async function sizeOf(path: string): Promise<number> {
  return (await onDisk(path, () => stat(path).catch(unlessMissing)))?.size ?? 0;
}

async function flushFile({ path, length }: OutputFile): Promise<void> {
  const { size } = await onDisk(path, () =>
    withFile(path, 'a', (file) => file.sync().then(() => file.stat())),
  );
  if (size !== length)
    throw mismatch(
      `${path} has ${size} bytes, but the job has written ${length}. Nothing else may change it`,
    );
}
