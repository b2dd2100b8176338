import { type Nil, nil } from '../core/nil';
import type { Release } from '../core/protocol';
import { Stage } from '../core/stage';
import { attempt } from '../support/errors';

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
  }

  override produce(): void {
    if (this.isWaiting) return;
    this.isWaiting = true;
    this.stream.pull(this.received);
  }

  /** Only a cancellation gets here: whether the stream holds a resource cannot be told. */
  override dispose(release?: Release): void {
    if (release !== undefined) attempt(() => this.stream.destroy());
  }

  override waitingFor(): string {
    return 'to give its next item';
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
