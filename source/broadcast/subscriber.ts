import { type Caller, type Context, inContext } from '../core/context';
import type { Fault } from '../core/fault';
import { Note } from '../core/flag';
import { type Nature, STATELESS, type Wait } from '../core/nature';
import type { Description } from '../core/protocol';
import { Branch, type Trunk } from '../core/trunk';
import type { Log } from './log';

/** What a subscriber needs of its broadcast. */
export interface Station<T> extends Trunk<T> {
  readonly log: Log<T>;
  /** Set once no more items will come, with the failure that says why, if there is one. */
  readonly ending: { readonly fault: Fault | undefined } | undefined;
  subscribe(subscriber: Subscriber<T>): void;
  /** A subscriber has another consumer now, and so another async context. */
  regroup(): void;
}

/** A fork of a broadcast. It reads the shared log at its own pace. */
export class Subscriber<T> extends Branch<T> implements Caller {
  context: Context | undefined = undefined;
  /** The position of its next item in the log, or -1 until it has subscribed. */
  position = -1;
  /** The part of the log's recent values that it has yet to get. */
  replayFrom = 0;
  replayTo = 0;
  /** True if it has not caught up since a turn of the event loop was given for that. */
  isSlow = false;

  constructor(private readonly station: Station<T>) {
    super('fork', station);
    this.output.note(Note.AwaitsConsumer);
  }

  override get nature(): Nature {
    return { ...STATELESS, errors: 'holds', holds: this.untilCaughtUp.bind(this), remembers: 'hidden' };
  }

  get isBehind(): boolean {
    return this.replayFrom < this.replayTo || this.position < this.station.log.head;
  }

  override consumerCame(): void {
    if (this.position === -1 && !this.output.finished) this.station.subscribe(this);
  }

  override produce(): void {
    const { output, station } = this;
    this.consumerCame();
    if (this.context?.isCurrent === false) station.regroup();
    // eslint-disable-next-line @typescript-eslint/unbound-method -- it is called on this
    if (this.isBehind || station.ending !== undefined) inContext(this, this.catchUp, undefined);
    if (output.ready) super.produce();
  }

  override describe(): Description {
    const lag = this.position === -1 ? 0 : this.station.log.head - this.position;
    return { heldCount: lag + this.replayTo - this.replayFrom };
  }

  /** Skips the replay, and the items before `position`. */
  skipTo(position: number): void {
    this.replayFrom = this.replayTo;
    this.position = position;
  }

  private catchUp(): void {
    const { output, station } = this;
    const { log } = station;
    while (output.ready && this.replayFrom < this.replayTo) output.send(log.recentAt(this.replayFrom++));
    while (output.ready && this.position < log.head) output.sendHeld(log.itemAt(this.position++));
    if (this.isBehind) return;
    this.isSlow = false;
    if (station.ending?.fault !== undefined) output.finishWith(station.ending.fault);
    else if (station.ending !== undefined) output.finish();
  }

  private *untilCaughtUp(): Wait {
    const { head } = this.station.log;
    while (this.position !== -1 && this.position < head) yield;
  }
}
