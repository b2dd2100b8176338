import type { Channel } from '../core/channel';
import { isNil, type Nil } from '../core/nil';
import { Stage } from '../core/stage';

/** Reads an array in place. */
export class ArraySource<T> extends Stage<T> {
  index = 0;

  constructor(public items: readonly (T | Nil)[]) {
    super('array');
  }

  override produce(): void {
    const { items, output } = this;
    // A long array need not prove its length first.
    if (this.index === 0 && items.length > output.countdown) output.countdown = 1;
    while (output.ready) {
      if (this.index >= items.length) {
        output.finish();
        return;
      }
      const item = items[this.index++];
      if (isNil(item)) output.finish();
      else output.send(item as T);
      output.rush(this);
    }
  }

  override dispose(): void {
    this.items = NO_ITEMS;
  }

  isSpent(): boolean {
    return this.index >= this.items.length;
  }

  *waitingItems(): Generator {
    for (let index = this.index; index < this.items.length; index++) yield this.items[index];
  }

  /** The array's end is settled, so it is as if `nil` had been written already. */
  inlet(): Channel {
    const { output } = new Stage('');
    output.finish();
    return output;
  }
}

const NO_ITEMS: readonly never[] = [];
