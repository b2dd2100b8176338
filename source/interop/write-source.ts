import { running } from '../core/context';
import { Trait } from '../core/flag';
import { type Nature, STATELESS } from '../core/nature';
import type { Description } from '../core/protocol';
import { sendOrFinish, Stage } from '../core/stage';

/** The source behind a Node or web writable. Those make one write at a time, which waits here for its turn. */
export class WriteSource<T> extends Stage<T> {
  private waiting: T | undefined = undefined;
  private onTaken: (() => void) | undefined = undefined;

  constructor(name: string) {
    super(name, Trait.Written);
  }

  get nature(): Nature {
    return { ...STATELESS, fedBy: 'program' };
  }

  /** Sends a value on a channel that is ready. */
  pass(value: T): void {
    running.context = undefined;
    sendOrFinish(this.output, value);
  }

  /** Sends the value once it is wanted, and then calls back. */
  offer(value: T, onTaken: () => void): void {
    this.waiting = value;
    this.onTaken = onTaken;
    if (this.output.ready) this.produce();
  }

  /** Drops the value that waits, and gives its callback. */
  withdraw(): (() => void) | undefined {
    const { onTaken } = this;
    this.waiting = this.onTaken = undefined;
    return onTaken;
  }

  finish(): void {
    running.context = undefined;
    this.output.finish();
  }

  override produce(): void {
    const { waiting } = this;
    const onTaken = this.withdraw();
    if (onTaken === undefined) return;
    try {
      this.pass(waiting as T);
    } finally {
      onTaken();
    }
  }

  override describe(): Description {
    return { waitingFor: 'to be written to' };
  }
}
