import { checkAmount, checkCount } from '../support/arguments';
import { Clock } from '../support/clock';
import { attempt } from '../support/errors';
import { soon, startTimer, throwLater } from '../support/schedule';
import type { TaskContext } from './attempt';
import { type Rate, RateWindow } from './rate-window';
import { runAlone, type RunOptions } from './single-call';
import { type Ticket, TicketLine } from './ticket-line';
import type { Turnstile } from './turnstile';

/** A limit on concurrency and rate that any number of operators and streams can share. */
export interface Limiter {
  /** How many calls may run at once. You can set it at any time; running calls go on. */
  concurrency: number;
  /** How many calls are running. */
  readonly running: number;
  /** How many calls have asked, and wait for their turn. */
  readonly waiting: number;
  /**
   * Starts no call for this many milliseconds, as you might after a 429. It never shortens an earlier pause.
   */
  pause(milliseconds: number): void;
  /** Ends a pause. */
  resume(): void;
  /** Makes one call within the limits, in the caller's async context, and gives its result. */
  run<Result>(
    call: (context: Pick<TaskContext, 'signal'>) => Result,
    options?: RunOptions,
  ): Promise<Awaited<Result>>;
}

/** The inside of a `Limiter`. */
export class LimiterQueue implements Limiter, Turnstile {
  /** Called when the concurrency changes, for the stages that follow it. */
  readonly followers = new Set<() => void>();
  readonly heaviest: number;
  private readonly line = new TicketLine();
  private readonly windows: RateWindow[];
  private readonly clock = new Clock(() => performance.now());
  private active = 0;
  private pausedUntil = -Infinity;
  private isServing = false;
  /** Set while the first ticket waits for its time. */
  private cancelTimer: (() => void) | undefined = undefined;

  constructor(
    private limit: number,
    rates: Rate[],
  ) {
    this.windows = rates.map((rate) => new RateWindow(rate));
    this.heaviest = Math.min(...rates.map(({ count }) => count));
  }

  get concurrency(): number {
    return this.limit;
  }

  set concurrency(concurrency: number) {
    checkCount('limiter', 'concurrency', concurrency);
    this.limit = concurrency;
    this.serve();
    for (const follower of [...this.followers]) attempt(follower, throwLater);
  }

  get running(): number {
    return this.active;
  }

  get waiting(): number {
    return this.line.length;
  }

  pause(milliseconds: number): void {
    checkAmount('limiter.pause', 'milliseconds', milliseconds);
    this.pausedUntil = Math.max(this.pausedUntil, this.clock.now() + milliseconds);
  }

  resume(): void {
    this.pausedUntil = -Infinity;
    this.stopTimer();
    this.serve();
  }

  run<Result>(
    call: (context: Pick<TaskContext, 'signal'>) => Result,
    options?: RunOptions,
  ): Promise<Awaited<Result>> {
    return runAlone(this, call, options) as Promise<Awaited<Result>>;
  }

  request(ticket: Ticket): void {
    this.line.add(ticket);
    if (this.line.first === ticket) this.stopTimer();
    this.serve();
  }

  withdraw(ticket: Ticket): void {
    if (this.line.first === ticket) this.stopTimer();
    this.line.remove(ticket);
  }

  release(): void {
    this.active--;
  }

  serve(): void {
    if (this.isServing) return;
    this.isServing = true;
    const { line, windows } = this;
    for (let ticket = line.first; ticket !== undefined && this.mayStartNow(ticket); ticket = line.first) {
      line.remove(ticket);
      this.active++;
      try {
        ticket.start();
      } catch (thrown) {
        // What one stream's consumer throws is nothing to do with the stream whose turn freed the slot.
        throwLater(thrown);
      }
      // Taken after the call, so that no clock which the attempt reads can show the rate exceeded.
      for (const window of windows) window.add(ticket.weight, this.clock.now());
    }
    this.isServing = false;
  }

  serveSoon(): void {
    soon(this.serve.bind(this));
  }

  /** If only a rate or a pause stands in the way, sets the timer for when it no longer will. */
  private mayStartNow({ weight }: Ticket): boolean {
    const { clock, windows } = this;
    if (this.active >= this.limit || this.cancelTimer !== undefined) return false;
    if (windows.length === 0 && this.pausedUntil === -Infinity) return true;
    const now = clock.now();
    let due = this.pausedUntil;
    for (const window of windows) due = Math.max(due, window.dueFor(weight, now));
    if (due <= now) return true;
    this.cancelTimer = startTimer(Math.ceil(due - now), () => {
      this.cancelTimer = undefined;
      clock.waited(now, due);
      this.serve();
    });
    return false;
  }

  private stopTimer(): void {
    this.cancelTimer?.();
    this.cancelTimer = undefined;
  }
}
