import { type Nature, PULLED } from '../core/nature';
import { type Nil, nil } from '../core/nil';
import type { Release } from '../core/ownership';
import type { Description } from '../core/protocol';
import { Stage } from '../core/stage';

/** A stream of Highland, or of another copy of Strath. */
export interface ForeignStream<T> {
  pull(callback: (error: unknown, value: T | Nil) => void): void;
  destroy(): unknown;
}

/** Reads a foreign stream one `pull` at a time, which leaves the rest of it to others. */
export class ForeignSource<T> extends Stage<T> {
  private isWaiting = false;

  constructor(private readonly stream: ForeignStream<T>) {
    super('highland');
    // Whether the stream holds a resource cannot be told, so only a cancellation destroys it.
    this.output.own({
      isOpen: false,
      close(cause?: Release) {
        if (cause !== undefined) stream.destroy();
      },
    });
  }

  get nature(): Nature {
    return PULLED;
  }

  override produce(): void {
    if (this.isWaiting) return;
    this.isWaiting = true;
    this.stream.pull(this.received);
  }

  override describe(): Description {
    return { waitingFor: 'to give its next item' };
  }

  private readonly received = (error: unknown, value: T | Nil): void => {
    const { output } = this;
    this.isWaiting = false;
    if (error) output.fail(error);
    else if (value === nil) output.finish();
    else output.send(value as T);
    output.run();
  };
}
