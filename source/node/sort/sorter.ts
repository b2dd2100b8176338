import { ignore } from '../../support/guards';
import { type Block, DiskCopier } from './blocks';
import { type Compare, mergeRuns } from './merge';
import { type Run, RunFiles } from './run-files';

/** The most files that are read at once. More runs are first merged in groups. */
const MOST_FAN_IN = 64;
/** The memory that a block takes: enough to be worth a system call, and little enough for its values to die young. */
const BLOCK_BYTES = 64 * 1024;
/** What sorting spends on each value, for its size and its place in the order. */
const OVERHEAD = 32;

export interface SortSettings {
  readonly compare: Compare;
  readonly maxBytes: number;
  readonly directory: string;
}

/** An external merge sort. It does one thing at a time: wait for `spill` or `next` before calling again. */
export class Sorter {
  private readonly compare: Compare;
  private readonly maxBytes: number;
  private readonly files: RunFiles;
  /** The runs on disk, in the order of their values in the input, which keeps the sort stable. */
  private readonly runs: Run[] = [];
  private held: Block = { values: [], sizes: [] };
  private copier = new DiskCopier();
  private sorted: AsyncGenerator<Block, void> | undefined = undefined;
  private working: Promise<unknown> | undefined = undefined;
  private closing: Promise<void> | undefined = undefined;

  constructor({ compare, maxBytes, directory }: SortSettings) {
    // As an array's `sort` does, it puts `undefined` last and does not ask.
    this.compare = (a, b) =>
      a === undefined || b === undefined ? Number(a === undefined) - Number(b === undefined) : compare(a, b);
    this.maxBytes = maxBytes;
    this.files = new RunFiles(directory);
  }

  get heldCount(): number {
    return this.held.values.length;
  }

  /** True if it must spill before it takes another value. */
  get isFull(): boolean {
    return this.copier.bytes + this.heldCount * OVERHEAD >= this.maxBytes;
  }

  /** Takes a copy of the value, and throws if a file could not hold it. */
  add(value: unknown): void {
    const { copier, held } = this;
    const { bytes } = copier;
    held.values.push(copier.copy(value));
    held.sizes.push(copier.bytes - bytes);
  }

  spill(): Promise<void> {
    return (this.working = this.writeHeld());
  }

  /** The next of the sorted values, or `undefined` after the last. No more may be added. */
  async next(): Promise<unknown[] | undefined> {
    const step = (this.sorted ??= this.sortAll()).next();
    this.working = step;
    return (await step).value?.values;
  }

  /** Stops what is going on, and deletes the files. */
  close(): Promise<void> {
    this.files.interrupt();
    this.held = { values: [], sizes: [] };
    this.sorted = undefined;
    return (this.closing ??= Promise.resolve(this.working?.catch(ignore)).then(() => this.files.remove()));
  }

  private async *sortAll(): AsyncGenerator<Block, void> {
    if (this.runs.length === 0) {
      yield* this.sortHeld();
      return;
    }
    if (this.heldCount > 0) await this.writeHeld();
    await this.reduceRuns();
    yield* this.merge(this.runs);
  }

  private async writeHeld(): Promise<void> {
    this.runs.push(await this.files.write(this.sortHeld()));
  }

  private *sortHeld(): Generator<Block, void> {
    const { compare } = this;
    const { values, sizes } = this.held;
    this.held = { values: [], sizes: [] };
    this.copier = new DiskCopier();
    const order = values.map((_value, index) => index).sort((a, b) => compare(values[a], values[b]));
    for (let start = 0, end = 0; start < order.length; start = end) {
      for (let bytes = 0; bytes < BLOCK_BYTES && end < order.length; end++)
        bytes += sizes[order[end] as number] as number;
      const indexes = order.slice(start, end);
      yield {
        values: indexes.map((index) => values[index]),
        sizes: indexes.map((index) => sizes[index] as number),
      };
    }
  }

  /** Merges neighbouring runs, and no more of them than it must, until one merge can take them all. */
  private async reduceRuns(): Promise<void> {
    const { runs } = this;
    const largestBlock = runs.reduce((largest, run) => Math.max(largest, run.largestBlock), 0);
    const room = Math.max(this.maxBytes, MOST_FAN_IN * BLOCK_BYTES);
    const fanIn = Math.max(2, Math.min(MOST_FAN_IN, Math.floor(room / largestBlock)));
    for (let place = 0; runs.length > fanIn; place++) {
      if (place + 1 >= runs.length) place = 0;
      const group = runs.slice(place, place + Math.min(fanIn, runs.length - fanIn + 1));
      runs.splice(place, group.length, await this.files.write(this.merge(group)));
    }
  }

  private merge(runs: Run[]): AsyncGenerator<Block, void> {
    const readers = runs.map((run) => this.files.read(run));
    return mergeRuns(readers, this.compare, BLOCK_BYTES);
  }
}
