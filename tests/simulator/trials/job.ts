// The books of one run of a job: which work is still open for each row, and what has been saved. They know
// nothing of how `checkpoint` finds that out.
import { Writable } from 'node:stream';
import type { Scene } from '../scene';

/** Some work that a row of the source has caused. The row is done when none of its pieces is open. */
export interface Piece {
  row: number;
}

export class Job {
  /** The last row that went into the checkpoint. */
  read: number;
  readonly writables: Writable[] = [];
  private readonly open = new Set<Piece>();
  private readonly madeOutside = new Map<object, unknown>();
  private isSaving = false;
  private waitCount = 0;

  constructor(
    readonly scene: Scene,
    /** The last row that was saved, by this run or the one before. */
    public saved: number,
    /** How long each wait takes, in turn. */
    private readonly waits: number[],
    /** Only then do steps fail, or stop the job. */
    readonly isTroubled: boolean,
  ) {
    this.read = saved;
  }

  get isIdle(): boolean {
    return this.open.size === 0;
  }

  isDone(row: number): boolean {
    return row <= this.read && ![...this.open].some((piece) => piece.row === row);
  }

  /** Opens another piece for the same row. */
  readonly copy = ({ row }: Piece): Piece => this.reopen({ row });

  readonly reopen = (piece: Piece): Piece => {
    this.open.add(this.touch(piece));
    return piece;
  };

  readonly finish = (piece: Piece): void => {
    this.scene.note(`a piece of row ${piece.row} is done`);
    this.open.delete(this.touch(piece));
  };

  readonly touch = (piece: Piece): Piece => {
    const detail = `row ${piece.row}, with ${this.saved} saved`;
    this.scene.expect(piece.row > this.saved, 'a row was worked on after it was saved', detail);
    return piece;
  };

  readonly wait = (): Promise<void> =>
    this.scene.sleep(this.waits[this.waitCount++ % this.waits.length] as number);

  readonly work = (piece: Piece): Promise<Piece> => this.wait().then(() => this.touch(piece));

  /** Makes a thing once for all runs of the steps, as a program does that makes it outside them. */
  outside<T>(owner: object, make: () => T): T {
    if (!this.madeOutside.has(owner)) this.madeOutside.set(owner, make());
    return this.madeOutside.get(owner) as T;
  }

  /** A piece that is written to it is done once the write is confirmed. */
  writable<T>(highWaterMark: number, pieceOf: (item: T) => Piece): Writable {
    const write = (item: T, _encoding: string, done: () => void) =>
      void this.wait().then(() => (this.finish(pieceOf(item)), done()));
    const writable = new Writable({ objectMode: true, highWaterMark, write });
    this.writables.push(writable);
    return writable;
  }

  /** Checks a save as it starts. It counts from then on, as a store may take it before it answers. */
  async save({ row }: Piece, takes: number): Promise<void> {
    const { scene } = this;
    scene.note(`row ${row} is saved`);
    const unfinished = [...this.open].find((piece) => piece.row <= row);
    const detail = `row ${row}, with row ${unfinished?.row} not done`;
    scene.expect(unfinished === undefined, 'a row was saved before it and all before it were done', detail);
    const isInOrder = row > this.saved && !this.isSaving;
    scene.expect(isInOrder, 'saves overlapped, or came out of order', `row ${row} after ${this.saved}`);
    [this.saved, this.isSaving] = [row, true];
    await scene.sleep(takes);
    this.isSaving = false;
  }
}
