import type { Channel } from '../../core/channel';
import type { Fault } from '../../core/fault';
import { Trait } from '../../core/flag';
import { type Nature, STATELESS } from '../../core/nature';
import { Transform } from '../../core/stage';
import { mismatch } from './errors';
import { digestOf, Snapshot } from './item';

/** The job that a feed belongs to. */
export interface FeedOwner {
  readonly output: Channel;
  /** The items that were done have been skipped. */
  caughtUp(): void;
  /** Called before an item goes into the steps, once `nextLook` has been reached. */
  look(): void;
  sourceEnded(): void;
  fail(reason: unknown): void;
}

/** The stage between a job's source and its steps. It counts the items, skips those that are done, and can be held. */
export class Feed<T> extends Transform<T> {
  /** How many items the source has given, in this run and earlier ones. */
  position = 0;
  nextLook = 0;
  /** The last item as the source gave it. Of an error, the value that caused it. */
  readonly last = new Snapshot();
  isLastError = false;
  private isHeld = true;
  /** The position up to which items are skipped, and the digest of the item there. */
  private done = 0;
  private doneDigest = '';

  constructor(private readonly owner: FeedOwner) {
    super('resumable input', undefined, Trait.Verbatim);
  }

  get nature(): Nature {
    return STATELESS;
  }

  /** An abort of the source cuts the whole job short, and no handler among the steps gets to see it. */
  get bypass(): Channel {
    return this.owner.output;
  }

  get digest(): string {
    return `${this.isLastError ? '!' : ''}${digestOf(this.last.value)}`;
  }

  skipTo(position: number, digest: string): void {
    this.done = position;
    this.doneDigest = digest;
    this.input?.resume();
  }

  hold(): void {
    this.isHeld = true;
    this.stall();
  }

  release(): void {
    this.isHeld = false;
    this.output.run();
  }

  override value(value: T): void {
    if (this.admit(value, false)) this.output.send(value);
  }

  /** A handler among the steps must not make a source that was cut short look complete. */
  override error(fault: Fault): void {
    if (fault.isFatal) this.owner.fail(fault);
    else if (this.admit(fault.origin?.value, true)) this.output.fail(fault);
  }

  override end(): void {
    const { done, owner, position } = this;
    if (position < done) {
      owner.fail(mismatch(`the source has ended after ${position} items, and ${done} were done`));
      return;
    }
    owner.sourceEnded();
    super.end();
  }

  override produce(): void {
    if (!this.isHeld) super.produce();
  }

  /** Says whether the item goes into the steps. */
  private admit(item: unknown, isError: boolean): boolean {
    const position = ++this.position;
    if (position < this.done) return false;
    this.isLastError = isError;
    try {
      this.last.take(item);
    } catch (error) {
      // One of its getters has thrown.
      this.owner.fail(error);
      return false;
    }
    if (position === this.done) this.verify();
    else if (position >= this.nextLook) this.owner.look();
    return position > this.done;
  }

  private verify(): void {
    this.stall();
    if (this.digest === this.doneDigest) this.owner.caughtUp();
    else this.owner.fail(mismatch(`item ${this.done} of the source is not the one that was saved`));
  }
}
