import { isNil, type Nil, nil } from '../core/nil';
import { sendOrFinish } from '../core/stage';
import { Lender } from '../stages/lane';

/** A copy in pieces of this many items stays out of the space for large objects, which is slow to get. */
const PIECE = 8192;

/** Reads an array in place. */
export class ArraySource<T> extends Lender<T> {
  private index = 0;

  constructor(
    private items: readonly (T | Nil)[],
    /** The pieces that follow `items`, last first. */
    private readonly pieces?: (readonly (T | Nil)[])[],
  ) {
    super('array');
    this.output.keep(this);
  }

  /** Reads a copy of the array, so that later changes to it do not show. */
  static copying<T>(array: readonly (T | Nil)[]): ArraySource<T> {
    if (array.length <= PIECE) return new ArraySource(array.slice());
    const pieces = [];
    for (let start = PIECE; start < array.length; start += PIECE)
      pieces.push(array.slice(start, start + PIECE));
    return new ArraySource(array.slice(0, PIECE), pieces.reverse());
  }

  override get remaining(): number {
    return this.items.length - this.index + (this.pieces?.length ?? 0) * PIECE;
  }

  /** @compiled */
  override produce(): void {
    const { items, output } = this;
    if (this.index === 0) output.expect(items.length);
    while (output.wantsMore()) {
      if (this.index >= items.length) {
        this.goOnOrFinish();
        return;
      }
      const item = items[this.index++] as T | Nil;
      if (isNil(item)) output.finish();
      else output.send(item);
    }
  }

  lend(): T | Nil {
    const { index, items } = this;
    if (index >= items.length) return nil;
    const item = items[index] as T | Nil;
    if (!isNil(item)) this.index = index + 1;
    return item;
  }

  override isSpent(): boolean {
    return this.remaining <= 0;
  }

  /** The items that have yet to be sent. */
  *[Symbol.iterator](): Generator {
    for (let index = this.index; index < this.items.length; index++) yield this.items[index];
    for (const piece of this.pieces?.toReversed() ?? []) yield* piece;
  }

  /** What is written comes after the array's items, so those go into the channel first. */
  override inlet(): undefined {
    while (this.index < this.items.length && !this.output.finished)
      sendOrFinish(this.output, this.items[this.index++] as T | Nil);
    return undefined;
  }

  private goOnOrFinish(): void {
    const piece = this.pieces?.pop();
    this.items = piece ?? NO_ITEMS;
    this.index = 0;
    if (piece === undefined) this.output.finish();
    else this.output.run();
  }
}

const NO_ITEMS: readonly never[] = [];
