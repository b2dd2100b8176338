import { type Context, contextOf, finishInContext } from '../core/context';
import type { Fault } from '../core/fault';
import { Trait } from '../core/flag';
import { nameOf } from '../core/names';
import { type Nature, STATELESS } from '../core/nature';
import type { Description } from '../core/protocol';
import { Transform } from '../core/stage';
import { Timer } from '../stages/timer';
import type { Stream } from '../stream/stream';
import { warnOnce } from '../support/warnings';
import type { Obstacle } from './drain-tracker';
import type { Ending } from './ending';
import { type Entry, Marks, type Pace } from './marks';
import { Poller } from './poller';
import { Runs } from './runs';
import { Saver } from './saver';
import type { SegmentOwner, SourceSegment } from './source-segment';

export interface CheckpointSettings extends Pace {
  /** True if the program has said that its steps may restart. */
  readonly mayRestart: boolean;
}

/** While values come quickly, the clock is read only at one in so many. */
const LONGEST_STRIDE = 64;

/**
 * Reads the results of the steps, and marks a value of their source now and then. A `DrainTracker` finds out when
 * a mark is done. Where it cannot, the stage ends the steps, which settles the matter, and runs them afresh.
 */
export class CheckpointStage<T, U> extends Transform<U> implements SegmentOwner<T> {
  context: Context | undefined = undefined;
  private readonly saver: Saver<T>;
  private readonly runs: Runs<T, U>;
  private readonly marks: Marks<T>;
  private readonly poller = new Poller(this.output, this.poll.bind(this));
  private readonly intervalTimer = new Timer(this.output);
  private newest: T | undefined = undefined;
  /** The positions of the newest value, of the last to be marked, and of the last to be offered to the saver. */
  private position = 0;
  private marked = 0;
  private offered = 0;
  /** The position at which to see next whether a mark is due, and what the clock said the last time. */
  private nextLook = 1;
  private lastLook = 0;
  private stride = 1;
  private deadline = Infinity;
  /** The source is held back until the stage is first asked for an item, and for the stack to unwind at a mark. */
  private state: 'unread' | 'reading' | 'pausing' | 'over' = 'unread';
  /** Why nothing more is saved, in words that follow "as". */
  private stoppage: string | undefined = undefined;
  /** The operator that allows no save before the end. */
  private spanner: string | undefined = undefined;
  /** The source's errors that no value caused. They say nothing against a save. */
  private readonly harmless = new WeakSet<Fault>();

  constructor(
    source: Stream<T>,
    build: (source: Stream<T>) => Stream<U>,
    save: (value: T) => unknown,
    private readonly settings: CheckpointSettings,
  ) {
    super('checkpoint', undefined, Trait.Verbatim);
    this.saver = this.output.own(
      new Saver((value) => contextOf(this).run(save, undefined, value), this.saved.bind(this)),
    );
    this.marks = new Marks(settings);
    this.runs = new Runs(this, source, build);
    this.runs.start();
  }

  get nature(): Nature {
    return { ...STATELESS, holds: () => this.runs.untilConcluded(), remembers: 'hidden' };
  }

  get isHolding(): boolean {
    return this.state !== 'reading' || this.saver.isBehind;
  }

  // From the source.

  prepare(): boolean {
    const { output, runs } = this;
    try {
      if (runs.running === undefined && !output.finished) {
        runs.segment.stall();
        runs.start();
        output.run();
      }
      if (!runs.segment.output.ready || output.finished) return false;
      runs.begin();
    } catch (error) {
      runs.discard(error);
      output.finishWith(error);
    }
    return !output.finished;
  }

  admit(value: T): void {
    this.newest = value;
    if (++this.position >= this.nextLook) this.markIfDue();
    if (--this.marks.untilPoll <= 0) this.poller.soon();
  }

  admitFault(fault: Fault): void {
    if (fault.origin === undefined) this.harmless.add(fault);
  }

  sourceEnded(): void {
    this.runs.returnLoans();
    if (this.runs.running !== undefined) return;
    this.runs.segment.endUnread();
    this.state = 'over';
    this.output.run();
  }

  // From the steps.

  /** @compiled */
  override value(value: U): void {
    if (--this.marks.untilPoll <= 0) this.poller.soon();
    this.output.send(value);
  }

  override error(fault: Fault): void {
    if (fault.isAbort) this.saver.abort();
    // Which value of the source it is due to is not known, so no mark that is still waiting can be trusted.
    if (!this.harmless.has(fault)) this.stopSaving('an error has come out of its steps');
    this.output.fail(fault);
  }

  override end(): void {
    this.dropMarks();
    this.poller.soon();
  }

  override produce(): void {
    const { running, segment } = this.runs;
    const isFirst = this.state === 'unread';
    if (isFirst) this.state = 'reading';
    if (this.state === 'over') {
      if (!this.saver.isOpen) finishInContext(this);
    } else if (running === undefined) {
      segment.produce();
    } else {
      super.produce();
      // Steps that have a consumer of their own have asked already.
      if (isFirst) segment.output.run();
      if (!this.marks.isEmpty || this.input === undefined) this.poller.later(this.marks.cost);
    }
  }

  override stall(): void {
    if (this.runs.running === undefined) this.runs.segment.stall();
    else super.stall();
  }

  override describe(): Description {
    const { marks, spanner, stoppage } = this;
    let notice = marks.blocker && `cannot save until ${marks.blocker} has passed on an earlier value`;
    if (spanner !== undefined) notice = `saves only at the end, as ${spanner} is among its steps`;
    if (stoppage !== undefined) notice = `saves nothing more, as ${stoppage}`;
    if (this.state === 'over' || this.saver.isBehind) return { waitingFor: 'to finish a save', notice };
    const isDraining = this.runs.running !== undefined && this.input === undefined;
    return { waitingFor: isDraining ? 'to have every branch of its steps end' : undefined, notice };
  }

  /** The clock is read too, as a source that never waits gives the timer no turn. */
  private markIfDue(): void {
    const { marked, position, settings } = this;
    const now = Date.now();
    if (this.stoppage !== undefined || this.spanner !== undefined) {
      this.nextLook = Infinity;
      return;
    }
    if (position === marked + 1 && settings.interval !== Infinity) {
      this.deadline = now + settings.interval;
      this.intervalTimer.start(settings.interval, this.mark.bind(this, true));
    }
    this.stride = now === this.lastLook ? Math.min(this.stride * 2, LONGEST_STRIDE) : 1;
    this.lastLook = now;
    this.nextLook = Math.min(position + this.stride, marked + settings.every);
    if (position - marked >= settings.every) this.mark(false);
    else if (now >= this.deadline) this.mark(true);
  }

  /** Marks the newest value. */
  private mark(isOverdue: boolean): void {
    const { marks, position } = this;
    const { segment } = this.runs;
    const isNew = position > this.marked && segment.ending === undefined;
    this.startCount();
    if (isNew && !marks.add({ value: this.newest as T, position }, segment, isOverdue)) {
      this.poller.later(marks.cost);
      return;
    }
    if (this.state === 'reading') this.state = 'pausing';
    segment.stall();
    this.poller.rest();
    this.poller.soon();
  }

  private poll(): void {
    const { marks, runs } = this;
    if (this.state === 'pausing') this.state = 'reading';
    try {
      if (this.input !== undefined) this.overcome(marks.advance(this.offer.bind(this)));
      else if (runs.running !== undefined) this.conclude(runs.running);
    } catch (thrown) {
      // A consumer has thrown at a batch that was flushed.
      this.dropMarks();
      throw thrown;
    } finally {
      if (this.position === this.marked) this.intervalTimer.close();
      if (marks.isEmpty && (this.input !== undefined || runs.running === undefined)) this.poller.rest();
      this.readOn();
    }
  }

  private overcome(obstacle: Obstacle | undefined): void {
    const { input } = this.runs.segment;
    if (obstacle === undefined) return;
    this.dropMarks();
    if (obstacle.kind !== 'hidden') this.stopAt(obstacle.kind);
    // A source that has failed is at its end, which settles the matter as well.
    else if (input !== undefined && input.failure === undefined) this.restart(obstacle.name);
  }

  private restart(cause: string): void {
    this.spanner = this.runs.findChunkSpanner();
    if (this.spanner !== undefined) {
      warnOnce(
        `${nameOf(this)} can save only at the end, as ${this.spanner} is among its steps. Put that before the checkpoint.`,
      );
      return;
    }
    if (!this.settings.mayRestart) {
      warnOnce(
        `${nameOf(this)} ends its steps and starts them again at each save, which resets their state, as it cannot tell which values ${cause} still holds. Pass restart: true if that is meant, or see resumable in strath/node.`,
      );
    }
    this.runs.end();
  }

  private conclude(ended: SourceSegment<T>): void {
    if (ended.ending === undefined) {
      // The results have ended before the source. A branch that has a consumer of its own must end too.
      this.stopAt('stopped');
      ended.end();
    }
    const { isBusy, verdict } = ended.ending as Ending;
    if (isBusy) return;
    this.runs.running = undefined;
    // Unless another segment has taken over, the source has ended.
    if (verdict === 'stopped' || ended === this.runs.segment) this.state = 'over';
    if (verdict !== 'complete') this.stopAt(verdict);
    if (this.stoppage === undefined && this.position > this.offered)
      this.offer({ value: this.newest as T, position: this.position });
  }

  private stopAt(kind: 'stopped' | 'lost'): void {
    const stoppage =
      kind === 'lost'
        ? 'unfinished work in its steps was cancelled or discarded'
        : 'its steps have had enough';
    if (kind === 'lost' && this.stoppage === undefined)
      warnOnce(`${nameOf(this)} saves nothing more, as ${stoppage}.`);
    this.stopSaving(stoppage);
  }

  private stopSaving(stoppage: string): void {
    this.stoppage ??= stoppage;
    this.dropMarks();
  }

  private offer({ value, position }: Entry<T>): void {
    this.offered = position;
    if (position === this.position) this.newest = undefined;
    this.saver.offer(value);
    if (this.saver.isBehind) this.runs.segment.stall();
  }

  private dropMarks(): void {
    this.marks.drop();
    this.startCount();
    this.intervalTimer.close();
  }

  private startCount(): void {
    this.marked = this.position;
    this.nextLook = this.position + 1;
  }

  private saved(fault: Fault | undefined): void {
    if (fault === undefined) this.readOn();
    else this.output.finishWith(fault);
  }

  private readOn(): void {
    this.runs.segment.output.run();
    this.output.run();
  }
}
