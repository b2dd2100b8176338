import type { Channel } from '../core/channel';
import { Flag } from '../core/flag';
import { rootOf } from '../core/graph';
import { isNil, type Nil, nil } from '../core/nil';
import type { Sink } from '../core/protocol';
import { Stage } from '../core/stage';

/** The array from which all of a channel's items come at once, through passive stages alone, if there is one. */
export function arrayBehind(channel: Channel): ArraySource<unknown> | undefined {
  const { producer } = rootOf(channel);
  return producer instanceof ArraySource ? producer : undefined;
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

  /** Hands the next item straight to `reader`, which has paused this source. Gives `nil` if it must ask. */
  lend(reader: Sink<T>): T | Nil {
    const { index, items, output } = this;
    if (output.flags !== (Flag.Paused as number) || reader.input !== output || index >= items.length)
      return nil;
    const item = items[index] as T | Nil;
    if (!isNil(item)) this.index = index + 1;
    return item;
  }

  override dispose(): void {
    this.items = NO_ITEMS;
  }

  override isSpent(): boolean {
    return this.index >= this.items.length;
  }

  override get hasFixedItems(): boolean {
    return true;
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
