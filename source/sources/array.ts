import type { Channel } from '../core/channel';
import { Flag } from '../core/flag';
import { isNil, type Nil } from '../core/nil';
import { Stage } from '../core/stage';

/** Whether all that comes from a channel comes at once from an array, through passive stages alone. */
export function comesFromArray(channel: Channel): boolean {
  let root = channel;
  while (root.feed !== undefined) root = root.feed;
  return root.producer instanceof ArraySource;
}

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

  /** Whether `reader`, which has paused this source, may take the next item with `lend` instead. */
  canLend(reader: object): boolean {
    const { index, items, output } = this;
    return (
      output.flags === (Flag.Paused as number) &&
      output.sink === reader &&
      index < items.length &&
      !isNil(items[index])
    );
  }

  lend(): T {
    return this.items[this.index++] as T;
  }

  override dispose(): void {
    this.items = NO_ITEMS;
  }

  override isSpent(): boolean {
    return this.index >= this.items.length;
  }

  override *waitingItems(): Generator {
    for (let index = this.index; index < this.items.length; index++) yield this.items[index];
  }

  /** The array's end is settled, so it is as if `nil` had been written already. */
  override inlet(): Channel {
    const { output } = new Stage('');
    output.finish();
    return output;
  }
}

const NO_ITEMS: readonly never[] = [];
