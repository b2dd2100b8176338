import type { Channel } from '../core/channel';
import type { Resource } from '../core/ownership';
import { startTimer } from '../support/schedule';

/** A stage's timer. It counts as a resource while it runs, and never fires after the stage has closed. */
export class Timer implements Resource {
  private cancel: (() => void) | undefined = undefined;

  constructor(private readonly output: Channel) {
    output.own(this);
  }

  get isOpen(): boolean {
    return this.cancel !== undefined;
  }

  /** Starts the timer, in place of any that is running. */
  start(milliseconds: number, task: () => void): void {
    this.close();
    if (this.output.finished) return;
    this.cancel = startTimer(milliseconds, () => {
      this.cancel = undefined;
      task();
    });
    this.output.opened();
  }

  /** Stops the timer. It can be started again. */
  close(): void {
    this.cancel?.();
    this.cancel = undefined;
  }
}
