import { bounce } from '../support/schedule';
import type { Channel } from './channel';
import type { Fault } from './fault';
import { Trait } from './flag';
import { type Nature, STATELESS } from './nature';
import type { Producer, Sink } from './protocol';

/**
 * Cuts a very deep chain into lengths that fit on the stack. Every call across it goes through
 * `bounce`, one item at a time, so the chain stays synchronous and exactly lazy.
 */
export class StackBreak<T> implements Sink<T>, Producer {
  readonly name = '';
  readonly output: Channel<T>;
  input: Channel<T> | undefined = undefined;
  private isCarrying = false;

  constructor(makeChannel: (producer: Producer, traits: number) => Channel<T>) {
    this.output = makeChannel(this, Trait.Verbatim | Trait.BreaksStack);
  }

  get nature(): Nature {
    return STATELESS;
  }

  get isPlaceholder(): boolean {
    return !this.output.taken;
  }

  value(value: T): void {
    this.carry(() => {
      this.output.send(value);
    });
  }

  error(fault: Fault): void {
    this.carry(() => {
      this.output.fail(fault);
    });
  }

  end(): void {
    this.carry(() => {
      this.output.finish();
    });
  }

  produce(): void {
    bounce(() => {
      if (this.output.ready && !this.isCarrying) this.input?.resume();
    });
  }

  stall(): void {
    bounce(() => {
      if (!this.output.ready) this.input?.pause();
    });
  }

  private carry(deliver: () => void): void {
    this.isCarrying = true;
    this.input?.pause();
    bounce(() => {
      this.isCarrying = false;
      deliver();
      this.output.run();
    });
  }
}
