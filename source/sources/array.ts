import { isNil, type Nil, nil } from '../core/nil';
import { sendOrFinish } from '../core/stage';
import { Lender } from '../stages/lane';

/** Reads an array in place. */
export class ArraySource<T> extends Lender<T> {
  private index = 0;

  constructor(private items: readonly (T | Nil)[]) {
    super('array');
    this.output.keep(this);
  }

  /** @compiled */
  override produce(): void {
    const { items, output } = this;
    while (output.wantsMore()) {
      if (this.index >= items.length) {
        this.items = [];
        output.finish();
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
    return this.index >= this.items.length;
  }

  /** The items that have yet to be sent. */
  *[Symbol.iterator](): Generator {
    for (let index = this.index; index < this.items.length; index++) yield this.items[index];
  }

  /** What is written comes after the array's items, so those go into the channel first. */
  override inlet(): undefined {
    while (this.index < this.items.length && !this.output.finished)
      sendOrFinish(this.output, this.items[this.index++] as T | Nil);
    return undefined;
  }
}
