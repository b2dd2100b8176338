import { cleanUp } from '../core/closing';
import { Note, Trait } from '../core/flag';
import { type Nature, STATELESS, type Wait } from '../core/nature';
import type { Release, Resource } from '../core/ownership';
import type { Description } from '../core/protocol';
import { type Origin, Transform } from '../core/stage';
import { attempt, warn } from '../support/errors';
import { defer, throwLater } from '../support/schedule';
import { closedEarly, type Destination, type DestinationEvents, openDestination } from './destination';

/**
 * Passes values on, and writes something to a destination on the side. It goes at the destination's
 * pace, and ends only once that has flushed. It is the base of `tee` and `deadLetter`.
 */
export abstract class SideWriter<T> extends Transform<T> implements Resource {
  /** Unset once it has flushed, failed or been released. */
  protected destination: Destination | undefined;
  private state: 'open' | 'full' | 'flushing' = 'open';
  private writes = 0;
  private isAborted = false;

  constructor(
    name: string,
    source: Origin<T>,
    readonly target: unknown,
    private ends: boolean,
  ) {
    super(name, source, Trait.Verbatim);
    const leave = (): void => {
      this.destination?.leave();
      this.destination = undefined;
      this.output.run();
    };
    this.destination = this.open(target, {
      countsWrites: true,
      // A stream of ours whose reader has had enough releases only the copy.
      released: (cause) => {
        if (cause?.early === true) attempt(leave, throwLater);
        else if (cause === undefined) defer(leave);
      },
      drained: () => {
        if (this.state === 'full') this.state = 'open';
        this.output.run();
      },
      failed: (error) => {
        this.failed(error);
      },
      closed: () => {
        this.failed(closedEarly());
      },
      flushed: leave,
    });
    this.output.own(this);
  }

  get nature(): Nature {
    return { ...STATELESS, errors: 'holds', holds: this.untilClear.bind(this) };
  }

  get isOpen(): boolean {
    return this.destination !== undefined;
  }

  override end(): void {
    this.conclude();
    this.output.run();
  }

  override produce(): void {
    if (this.isWaiting) return;
    if (this.input === undefined) this.complete();
    else this.input.resume();
  }

  close(cause?: Release): unknown {
    if (cause?.early === false) return this.abort(cause.error);
    this.conclude();
    return undefined;
  }

  /** Makes the stage leave its target open at the end. Says whether the caller must now end it. */
  keepTargetOpen(): boolean {
    const wouldEnd = this.ends && this.isOpen && this.state !== 'flushing';
    this.ends = false;
    return wouldEnd;
  }

  private *untilClear(): Wait {
    const { writes } = this;
    while (this.writes - this.pendingWrites < writes) yield;
  }

  override describe(): Description {
    return { waitingFor: this.isWaiting ? this.waitingFor : undefined };
  }

  /** Completes "waiting for …" while the destination holds the stage up. */
  protected abstract readonly waitingFor: string;

  /** Sends the destination's error. */
  protected abstract report(error: unknown): void;

  protected open(target: unknown, events: DestinationEvents): Destination {
    return openDestination(target, events);
  }

  /** The input has ended, and the destination has flushed. */
  protected complete(): void {
    this.output.finish();
  }

  protected write(item: unknown): void {
    this.writes++;
    if (this.isAborted) this.output.note(Note.LostWork);
    try {
      if (this.destination?.write(item) === false) this.state = 'full';
    } catch (error) {
      this.failed(error);
    }
    if (this.isWaiting) this.stall();
  }

  /** Destroys a destination that the stage would have ended. */
  protected discard(error: unknown): void {
    if (this.ends) cleanUp(() => this.abort(error), this);
  }

  private get isWaiting(): boolean {
    return this.destination !== undefined && this.state !== 'open';
  }

  /** A destination that confirms no write has dealt with them all when it has room. */
  private get pendingWrites(): number {
    return Math.max(this.destination?.countPending() ?? 0, this.isWaiting ? 1 : 0);
  }

  private conclude(): void {
    if (this.state === 'flushing') return;
    this.state = 'flushing';
    try {
      if (this.ends) this.destination?.end();
      else this.destination?.flush();
    } catch (error) {
      this.failed(error);
    }
  }

  private abort(error: unknown): unknown {
    const { destination } = this;
    if (this.pendingWrites > 0) this.output.note(Note.LostWork);
    this.isAborted = true;
    this.destination = undefined;
    if (this.ends) return destination?.abort(error);
    destination?.leave();
    return undefined;
  }

  private failed(error: unknown): void {
    this.abort(error);
    if (this.output.finished) warn(error);
    this.report(error);
    this.output.run();
  }
}
