import type { Channel } from '../../core/channel';
import { Timer } from '../../stages/timer';
import { steadyTime } from '../../support/clock';

/** While items come quickly, the clock is read only at one in so many. */
const LONGEST_STRIDE = 64;
/**
 * The job works at least so many times as long as the last save took, before `interval` asks for another. That keeps
 * saves to a tenth of the time with room to spare, as the state may have grown.
 */
const WORK_PER_SAVE = 19;

/** Says when a save is due. */
export class Pace {
  /** The position of the last save. */
  saved = 0;
  private deadline = Infinity;
  private stride = 1;
  private lastLook = 0;
  private readonly timer: Timer;

  constructor(
    output: Channel,
    private readonly every: number,
    private readonly interval: number,
    /** Called when the time is up while no item comes. */
    private readonly onTime: () => void,
  ) {
    this.timer = new Timer(output);
  }

  /** Starts to count from a save that took `cost` milliseconds. */
  restart(position: number, cost: number): void {
    this.saved = position;
    this.deadline = steadyTime() + Math.max(this.interval, cost * WORK_PER_SAVE);
    this.stride = 1;
  }

  rest(): void {
    this.timer.close();
  }

  /**
   * Gives the position at which to ask again, which is this one if a save is due. It must be asked at the first item
   * after a save. The clock is read too, as a source that never waits gives the timer no turn.
   */
  nextLook(position: number): number {
    const { deadline, every, saved } = this;
    const now = steadyTime();
    if (position - saved >= every || now >= deadline) return position;
    if (position === saved + 1 && deadline !== Infinity) this.timer.start(deadline - now, this.expire);
    this.stride = now === this.lastLook ? Math.min(this.stride * 2, LONGEST_STRIDE) : 1;
    this.lastLook = now;
    return Math.min(position + this.stride, saved + every);
  }

  /** A timer may fire a little ahead of the clock. */
  private readonly expire = (): void => {
    this.deadline = -Infinity;
    this.onTime();
  };
}
