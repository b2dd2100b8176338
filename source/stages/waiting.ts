import type { Channel } from '../core/channel';
import { Queue } from '../support/queue';

/** A stage's queue of values. They are guarded while they wait, and released if the stage closes first. */
export class Waiting<T> extends Queue<T> {
  constructor(private readonly output: Channel) {
    super();
    output.keep(this);
  }

  override push(item: T): void {
    super.push(item);
    this.output.guard(item);
  }
}
