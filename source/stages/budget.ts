import { checkAmount, checkCount } from '../support/arguments';
import { Clock } from '../support/clock';
import { attempt } from '../support/errors';
import { Queue } from '../support/queue';
import { soon, startTimer, throwLater } from '../support/schedule';

/** A limit on concurrency and rate that any number of operators and streams can share. */
export interface Limiter {
  /** How many calls may run at once. You can set it at any time; running calls go on. */
  concurrency: number;
  /**
   * Starts no call for this many milliseconds, as you might after a 429. It never shortens an earlier pause.
   */
  pause(milliseconds: number): void;
}

/** One attempt's place in a budget's line. */
export interface Ticket {
  /** Starts the attempt. It is unset once the ticket has been withdrawn. */
  start: (() => void) | undefined;
}

/** The inside of a `Limiter`. It serves tickets in the order in which they came. */
export class Budget implements Limiter {
  /** Called when the concurrency changes, for the stages that follow it. */
  readonly followers = new Set<() => void>();
  private readonly line = new Queue<Ticket>();
  /** When each attempt of the last `per` milliseconds started. */
  private readonly starts = new Queue<number>();
  private readonly clock = new Clock(() => performance.now());
  private active = 0;
  private pausedUntil = -Infinity;
  private isServing = false;
  private cancelTimer: (() => void) | undefined = undefined;

  constructor(
    private limit: number,
    private readonly rate: { count: number; per: number } | undefined,
  ) {}

  get concurrency(): number {
    return this.limit;
  }

  set concurrency(concurrency: number) {
    checkCount('limiter', 'concurrency', concurrency);
    this.limit = concurrency;
    this.serve();
    for (const follower of [...this.followers]) attempt(follower, throwLater);
  }

  pause(milliseconds: number): void {
    checkAmount('limiter.pause', 'milliseconds', milliseconds);
    this.pausedUntil = Math.max(this.pausedUntil, this.clock.now() + milliseconds);
  }

  /** Starts the ticket's attempt when its turn comes, which may be at once. It must `release` its slot later. */
  request(ticket: Ticket): void {
    this.line.push(ticket);
    this.serve();
  }

  withdraw(ticket: Ticket): void {
    ticket.start = undefined;
    this.dropWithdrawn();
    if (this.line.length === 0) this.stopTimer();
  }

  release(): void {
    this.active--;
  }

  /** Starts as many waiting attempts as the budget allows. */
  serve(): void {
    if (this.isServing) return;
    this.isServing = true;
    const { line, starts } = this;
    while (
      line.length > 0 &&
      this.active < this.limit &&
      this.cancelTimer === undefined &&
      this.mayStartNow()
    ) {
      const { start } = line.shift();
      this.dropWithdrawn();
      this.active++;
      // What one stream's consumer throws is nothing to do with the stream whose turn freed the slot.
      attempt(start as () => void, throwLater);
      // Taken after the call, so that no clock which the attempt reads can show the rate exceeded.
      if (this.rate !== undefined) starts.push(this.clock.now());
    }
    this.isServing = false;
  }

  /** For a stage that has closed. Others may be closing for the same reason, and must start nothing first. */
  serveSoon(): void {
    soon(this.serve.bind(this));
  }

  /** Says whether the rate and any pause allow a start. If not, sets the timer for when they will. */
  private mayStartNow(): boolean {
    const { clock, rate, starts } = this;
    if (rate === undefined && this.pausedUntil === -Infinity) return true;
    const now = clock.now();
    const { count, per } = rate ?? { count: Infinity, per: 0 };
    while ((starts.at(0) ?? Infinity) + per <= now) starts.shift();
    const due = Math.max(this.pausedUntil, starts.length < count ? now : (starts.at(0) as number) + per);
    if (due <= now) return true;
    this.cancelTimer = startTimer(Math.ceil(due - now), () => {
      this.cancelTimer = undefined;
      clock.waited(now, due);
      this.serve();
    });
    return false;
  }

  private dropWithdrawn(): void {
    while (this.line.length > 0 && this.line.at(0)?.start === undefined) this.line.shift();
  }

  private stopTimer(): void {
    this.cancelTimer?.();
    this.cancelTimer = undefined;
  }
}
