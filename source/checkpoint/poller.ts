import type { Channel } from '../core/channel';
import { Timer } from '../stages/timer';
import { isTurnDue, turn } from '../support/fairness';
import { throwLater } from '../support/schedule';

/** The most milliseconds between two polls. */
const LONGEST_DELAY = 1000;
const LOOKS_PER_MILLISECOND = 200;

/** Calls `poll` on an empty stack: soon after it is asked to, or ever more rarely while nothing happens. */
export class Poller {
  private readonly timer: Timer;
  private isDue = false;
  private delay = 1;

  constructor(
    private readonly output: Channel,
    private readonly poll: () => void,
  ) {
    this.timer = new Timer(output);
  }

  soon(): void {
    if (this.isDue) return;
    this.isDue = true;
    (isTurnDue() ? turn() : Promise.resolve()).then(this.fire).catch(throwLater);
  }

  /** `cost` is how many channels the poll is likely to look at. A dear one is put off for longer. */
  later(cost: number): void {
    if (this.timer.isOpen) return;
    this.timer.start(Math.max(this.delay, Math.floor(cost / LOOKS_PER_MILLISECOND)), () => {
      this.delay = Math.min(this.delay * 2, LONGEST_DELAY);
      this.poll();
    });
  }

  /** Calls off a later poll, and makes the next delay the shortest. */
  rest(): void {
    this.timer.close();
    this.delay = 1;
  }

  private readonly fire = (): void => {
    this.isDue = false;
    if (!this.output.finished) this.poll();
  };
}
