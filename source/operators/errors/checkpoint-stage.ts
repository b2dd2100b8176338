import { cleanUp } from '../../core/closing';
import type { Fault } from '../../core/fault';
import { Trait } from '../../core/flag';
import type { Description } from '../../core/protocol';
import { placeholder } from '../../core/release';
import { Transform } from '../../core/stage';
import { pipeTo, type Writable } from '../../sinks/pipe';
import { empty } from '../../sources/simple';
import { Poller } from '../../stages/poller';
import { Saver } from '../../stages/saver';
import { Sweep } from '../../stages/sweep';
import { Timer } from '../../stages/timer';
import type { Stream } from '../../stream/stream';
import { strathError } from '../../support/errors';
import { Stretch, type StretchOwner } from './stretch';

/** A value of the source, told apart from an equal one. */
interface Entry<T> {
  readonly value: T;
}

/** A value that can be saved once its sweep is through. */
interface Mark<T> {
  readonly entry: Entry<T>;
  readonly sweep: Sweep;
}

/** How many marks may wait at once. One more takes the place of the newest. */
const MOST_MARKS = 16;
/** How many channels a poll may look at for each value that has come or gone since the last. */
const LOOKS_PER_VALUE = 8;

/**
 * Reads the results of the steps, and marks a value of their source now and then. A `Sweep` finds out when
 * a mark is done. Where it cannot, the stage ends the steps, which settles the matter, and runs them afresh.
 */
export class CheckpointStage<T, U> extends Transform<U> implements StretchOwner<T> {
  /** Reads the source. Its steps are made when it has an item, and the stretch before it is over. */
  private stretch = this.newStretch();
  /** The stretch whose steps are at work, if any. */
  private running: Stretch<T> | undefined = undefined;
  private marks: Mark<T>[] = [];
  private readonly saver: Saver<T>;
  private readonly poller = new Poller(this.output, this.poll.bind(this));
  private readonly intervalTimer = new Timer(this.output);
  /** The newest value, unless it has been offered to the saver. */
  private newest: Entry<T> | undefined = undefined;
  /** How many values have come since the last mark, and by when the next mark is due. */
  private unmarked = 0;
  private deadline = Infinity;
  private looksEarned = 0;
  /** True while the source is held back for the stack to unwind. */
  private isPausing = true;
  /** False once an error has come out of the steps. */
  private isSaving = true;
  private isOver = false;
  /** The source's errors that no value caused. They say nothing against a save. */
  private readonly harmless = new WeakSet<Fault>();
  /** The writables that earlier steps would have ended, and have left open for the next. */
  private readonly lent = new Set<unknown>();
  /** The duplex streams that the last steps have ended. */
  private used: unknown[] = [];

  constructor(
    source: Stream<T>,
    private readonly build: (source: Stream<T>) => Stream<U>,
    save: (value: T) => unknown,
    private readonly every: number,
    private readonly interval: number,
  ) {
    super('checkpoint', undefined, Trait.Verbatim);
    this.saver = this.output.own(new Saver(save, this.saved.bind(this)));
    this.output.own({ isOpen: false, close: this.endLent.bind(this) });
    source._outlet().attach(this.stretch);
    this.startSteps();
    this.isPausing = false;
  }

  get isHolding(): boolean {
    return this.isPausing || this.saver.isBehind;
  }

  // From the source.

  admit(value: T): void {
    this.restartSteps();
    if (!this.isSaving) return;
    this.newest = { value };
    if (++this.unmarked === 1) this.startInterval();
    // The clock is read too, as a source that never waits gives the timer no turn.
    if (this.unmarked >= this.every) this.mark(false);
    else if (Date.now() >= this.deadline) this.mark(true);
    else this.moved();
  }

  admitFault(fault: Fault): void {
    this.restartSteps();
    if (fault.origin === undefined) this.harmless.add(fault);
  }

  sourceEnded(): void {
    if (this.running !== undefined) return;
    this.isOver = true;
    this.output.run();
  }

  // From the steps.

  override value(value: U): void {
    this.moved();
    this.output.send(value);
  }

  override error(fault: Fault): void {
    // Which value of the source it is due to is not known, so no mark that is still waiting can be trusted.
    if (!this.harmless.has(fault)) {
      this.isSaving = false;
      this.dropMarks();
    }
    this.output.fail(fault);
  }

  override end(): void {
    this.dropMarks();
    this.poller.soon();
  }

  override produce(): void {
    const { running, stretch } = this;
    if (this.isOver) {
      if (!this.saver.isOpen) this.output.finish();
    } else if (running === undefined) {
      stretch.produce();
    } else {
      super.produce();
      if (this.marks.length > 0 || this.input === undefined) this.poller.later();
    }
  }

  override stall(): void {
    if (this.running === undefined) this.stretch.stall();
    else super.stall();
  }

  override describe(): Description {
    if (this.isOver || this.saver.isBehind) return { waitingFor: 'to finish a save' };
    const isDraining = this.running !== undefined && this.input === undefined;
    return { waitingFor: isDraining ? 'to have every branch of its steps end' : undefined };
  }

  private startInterval(): void {
    if (this.interval === Infinity) return;
    this.deadline = Date.now() + this.interval;
    this.intervalTimer.start(this.interval, this.mark.bind(this, true));
  }

  /** Marks the newest value, if it has no mark. The earlier marks have now waited long enough. */
  private mark(isOverdue: boolean): void {
    const { marks, newest, stretch } = this;
    for (const { sweep } of marks) sweep.isOverdue = true;
    if (this.unmarked > 0 && newest !== undefined && !stretch.hasEnded) {
      const sweep = Object.assign(new Sweep(stretch.output, this.output), { isOverdue });
      marks[Math.min(marks.length, MOST_MARKS - 1)] = { entry: newest, sweep };
    }
    this.unmarked = 0;
    this.isPausing = true;
    stretch.stall();
    this.poller.rest();
    this.poller.soon();
  }

  /** A value has come or gone, so a mark may be done. */
  private moved(): void {
    const [oldest] = this.marks;
    if (oldest !== undefined && (this.looksEarned += LOOKS_PER_VALUE) >= oldest.sweep.size)
      this.poller.soon();
  }

  private poll(): void {
    this.isPausing = false;
    this.looksEarned = 0;
    try {
      if (this.input !== undefined) this.advanceMarks();
      else if (this.running?.isBusy === false) this.concludeSteps(this.running);
    } catch (thrown) {
      // A consumer has thrown at a batch that was flushed.
      this.dropMarks();
      throw thrown;
    } finally {
      if (this.marks.length === 0 && this.unmarked === 0) this.intervalTimer.close();
      if (this.marks.length === 0 && this.input !== undefined) this.poller.rest();
      this.readOn();
    }
  }

  private advanceMarks(): void {
    for (const mark of [...this.marks]) {
      const isDone = this.marks.includes(mark) && mark.sweep.advance();
      // A batch that the sweep has flushed may have led to an error, and so dropped the marks.
      const passed = isDone ? this.marks.splice(0, this.marks.indexOf(mark) + 1) : [];
      if (passed.length > 0) this.offer(mark.entry);
      else if (mark.sweep.hasGivenUp && this.marks.includes(mark)) this.endSteps();
    }
  }

  private offer(entry: Entry<T>): void {
    if (entry === this.newest) this.newest = undefined;
    this.saver.offer(entry.value);
    if (this.saver.isBehind) this.stretch.stall();
  }

  private dropMarks(): void {
    this.marks = [];
    this.unmarked = 0;
    this.intervalTimer.close();
  }

  private saved(fault: Fault | undefined): void {
    if (fault === undefined) this.readOn();
    else this.output.finishWith(fault);
  }

  private readOn(): void {
    this.stretch.output.run();
    this.output.run();
  }

  // Running the steps afresh.

  private newStretch(): Stretch<T> {
    const stretch = new Stretch(this);
    this.output.own(stretch.stream);
    // Until there are steps, this lets the source's clean-ups find the consumer that must wait for them.
    stretch.output.attach({ ...placeholder(), output: this.output });
    return stretch;
  }

  private startSteps(): void {
    const { build, stretch } = this;
    this.running = stretch;
    stretch.output.detach();
    build(stretch.stream)._outlet().attach(this);
  }

  private restartSteps(): void {
    const { lent, output, stretch } = this;
    if (this.running !== undefined || this.isOver || output.finished) return;
    stretch.stall();
    try {
      this.startSteps();
      if (stretch.duplexes().some((duplex) => this.used.includes(duplex))) throw usedUp();
    } catch (error) {
      output.finishWith(error);
      return;
    }
    for (const { target } of stretch.siphons()) lent.delete(target);
    cleanUp(this.endLent.bind(this), this);
    output.run();
  }

  private endSteps(): void {
    const { stretch } = this;
    this.dropMarks();
    if (stretch.input === undefined || !stretch.isDivisible) return;
    for (const siphon of stretch.siphons()) if (siphon.keepTargetOpen()) this.lent.add(siphon.target);
    this.used = stretch.duplexes();
    this.stretch = this.newStretch();
    stretch.input.replaceReader(this.stretch);
    this.output.disown(stretch.stream);
    stretch.end();
  }

  private concludeSteps(ended: Stretch<T>): void {
    const { newest } = this;
    this.running = undefined;
    // Unless another stretch has taken over, the source has ended, or the steps have had enough.
    this.isOver = ended === this.stretch;
    this.poller.rest();
    if (this.isSaving && ended.isComplete && newest !== undefined) this.offer(newest);
  }

  private endLent(): Promise<unknown> | undefined {
    const targets = [...this.lent] as Writable[];
    this.lent.clear();
    return targets.length === 0
      ? undefined
      : Promise.all(targets.map((target) => pipeTo.call(empty(), target)));
  }
}

function usedUp(): Error {
  const advice = 'Make that stream inside steps, which runs afresh after each save.';
  return strathError('STEPS_USED', `checkpoint: steps go through a stream that has ended. ${advice}`);
}
