import { DrainTracker } from '../../checkpoint/drain-tracker';
import { Poller } from '../../checkpoint/poller';
import { type Context, contextOf } from '../../core/context';
import { Fault } from '../../core/fault';
import { Trait } from '../../core/flag';
import { lastOf } from '../../core/graph';
import { type Nature, PULLED } from '../../core/nature';
import type { Release, Resource } from '../../core/ownership';
import type { Description } from '../../core/protocol';
import { cancel, release } from '../../core/release';
import { Transform } from '../../core/stage';
import { toStream } from '../../sources/to-stream';
import type { Source } from '../../sources/types';
import { isStream, Stream } from '../../stream/stream';
import { check } from '../../support/arguments';
import { steadyTime } from '../../support/clock';
import { warn } from '../../support/errors';
import { ignore } from '../../support/guards';
import { throwLater } from '../../support/schedule';
import { onAbort } from '../../support/signal';
import { notResumable } from './errors';
import { Feed, type FeedOwner } from './feed';
import { Inventory } from './inventory';
import { type JobOwner, makeJob, type ResumableJob } from './job';
import { Ledger, type Place } from './ledger';
import { restoreMemories, saveMemories } from './memories';
import { Pace } from './pace';
import type { StateStore } from './store';

export interface Settings<T, U> {
  readonly store: string | StateStore;
  readonly source: () => Source<T>;
  readonly after: ((last: T) => Source<T>) | undefined;
  readonly steps: (stream: Stream<T>, job: ResumableJob) => Stream<U>;
  readonly every: number;
  readonly interval: number;
  readonly stop: AbortSignal | undefined;
}

/** The job goes round `running`, `draining` and `saving`. It is `ending` once the source or the steps have. */
type Phase = 'unread' | 'opening' | 'running' | 'draining' | 'saving' | 'ending' | 'over';

/** Runs a job, and passes on the results of its steps. For a save it holds the source until the steps are still. */
export class ResumableStage<T, U> extends Transform<U> implements FeedOwner, JobOwner, Resource {
  context: Context | undefined = undefined;
  inventory: Inventory | undefined = undefined;
  private phase: Phase = 'unread';
  private readonly feed = new Feed<T>(this);
  private readonly pace: Pace;
  private readonly poller = new Poller(this.output, this.poll.bind(this));
  private tracker: DrainTracker | undefined = undefined;
  private ledger: Ledger | undefined = undefined;
  private isStopping = false;
  private stopListening = ignore;
  /** The work on the store and the files that is under way. It never rejects. */
  private work: Promise<unknown> = Promise.resolve();

  constructor(private readonly settings: Settings<T, U>) {
    super('resumable', undefined, Trait.Verbatim);
    this.pace = new Pace(this.output, settings.every, settings.interval, this.drain.bind(this));
    this.output.own(this);
  }

  get nature(): Nature {
    return PULLED;
  }

  get isOpen(): boolean {
    return this.phase !== 'unread';
  }

  get isOver(): boolean {
    return this.phase === 'over';
  }

  call<Result>(callback: () => Result): Result {
    return contextOf(this).run(callback, undefined, undefined);
  }

  override produce(): void {
    if (this.phase === 'unread') this.open();
    else if (this.phase !== 'opening') super.produce();
    if (this.phase === 'draining') this.poller.soon();
  }

  override error(fault: Fault): void {
    this.fail(fault);
  }

  override end(): void {
    this.sourceEnded();
    this.closeSource();
    this.after(() => this.ledger?.save(this.place), this.conclude.bind(this, undefined));
  }

  override inlet(): undefined {
    return undefined;
  }

  override describe(): Description {
    const blocker = this.tracker?.blocker;
    if (this.phase === 'opening') return { waitingFor: 'to load its state, and skip what is done' };
    if (this.phase === 'saving') return { waitingFor: 'to finish a save' };
    return { notice: blocker && `holds its source for a save, until ${blocker} has passed on what it has` };
  }

  close(cause?: Release): unknown {
    return this.isOver ? this.work : this.shutDown(cause?.error);
  }

  fail(reason: unknown): void {
    this.conclude(Fault.fatal(reason));
  }

  // Starting.

  private open(): void {
    this.phase = 'opening';
    const load = async (): Promise<void> => {
      this.ledger = await Ledger.open(this, this.settings.store);
      if (this.ledger.saved?.header.finished !== true) await this.ledger.files.verify();
    };
    this.after(load, () => {
      try {
        this.begin(this.ledger as Ledger);
      } catch (error) {
        this.fail(error);
      }
    });
  }

  private begin(ledger: Ledger): void {
    const { feed } = this;
    const { after, source, stop } = this.settings;
    const { header, values } = ledger.saved ?? {};
    if (header?.finished === true) this.conclude(undefined);
    else this.stopListening = onAbort(stop, this.stop.bind(this));
    if (this.isOver) return;
    const inventory = this.makeSteps(ledger);
    if (header === undefined) ledger.serialise(saveMemories(inventory), []);
    else restoreMemories(inventory, header, values?.operators ?? []);
    if (this.phase !== 'opening') return;
    const goesOn = after !== undefined && values?.last.length === 1;
    toStream(goesOn ? after(values.last[0] as T) : source())
      ._outlet()
      .attach(feed);
    if (header !== undefined && !goesOn) {
      feed.skipTo(header.position, header.digest);
      return;
    }
    feed.position = header?.position ?? 0;
    this.caughtUp();
  }

  private makeSteps(ledger: Ledger): Inventory {
    const { steps, store } = this.settings;
    const results: unknown = steps(new Stream(this.feed), makeJob(this, ledger, store));
    check(isStream(results), 'resumable', 'what steps gives', 'a stream', results);
    const outlet = toStream(results as Stream<U>)._outlet();
    try {
      return (this.inventory = new Inventory(this.feed.output, outlet, this.output));
    } finally {
      // Steps that are refused must be released too.
      if (outlet.available) outlet.attach(this);
    }
  }

  caughtUp(): void {
    this.after(() => this.ledger?.files.start(), this.readOn.bind(this, 0));
  }

  private readOn(cost: number): void {
    this.pace.restart(this.feed.position, cost);
    this.feed.nextLook = 0;
    this.phase = 'running';
    this.feed.release();
    this.output.run();
  }

  // Saving.

  look(): void {
    const { feed } = this;
    feed.nextLook = this.pace.nextLook(feed.position);
    if (feed.nextLook === feed.position) this.drain();
  }

  private stop(): void {
    this.isStopping = true;
    const isSaved = this.phase === 'running' && this.feed.position === this.pace.saved;
    if (this.phase === 'opening' || isSaved) this.conclude(undefined);
    else this.drain();
  }

  /** False after an error, where the job could not say what to go on after. */
  private get canSave(): boolean {
    return this.settings.after === undefined || !this.feed.isLastError;
  }

  private drain(): void {
    this.feed.nextLook = 0;
    if (this.phase !== 'running' || !(this.canSave || this.isStopping)) return;
    this.phase = 'draining';
    this.feed.hold();
    this.pace.rest();
    this.poller.soon();
  }

  private poll(): void {
    if (this.phase !== 'draining') return;
    const inventory = this.inventory as Inventory;
    const tracker = (this.tracker ??= this.track(inventory));
    // A reader that has left is about to cancel the job.
    const isStill = tracker.advance() && lastOf(this.output).leftBy === undefined;
    if ((this.phase as Phase) !== 'draining') return;
    try {
      // Steps that have stopped reading are on the way to their end, and need no save before that.
      if (tracker.obstacle?.kind !== 'stopped') inventory.check();
      if (tracker.obstacle?.kind === 'hidden')
        throw notResumable(`${tracker.obstacle.name} holds values out of sight.`);
    } catch (error) {
      this.fail(error);
      return;
    }
    if (isStill || tracker.obstacle !== undefined) this.tracker = undefined;
    if (isStill) this.save(inventory);
    else this.poller.later(tracker.cost);
  }

  private track(inventory: Inventory): DrainTracker {
    const span = { first: this.feed.output, last: this.output, standing: inventory.standing() };
    return Object.assign(new DrainTracker(span, true), { isOverdue: true });
  }

  private save(inventory: Inventory): void {
    const start = steadyTime();
    this.phase = 'saving';
    this.poller.rest();
    const saving = (): unknown => this.canSave && this.ledger?.save(this.place, saveMemories(inventory));
    this.after(saving, () => {
      if (this.phase !== 'saving') return;
      if (this.isStopping) this.conclude(undefined);
      else this.readOn(steadyTime() - start);
    });
  }

  private get place(): Place {
    const { digest, last, position } = this.feed;
    return { position, digest, last: this.settings.after === undefined ? [] : [last.value] };
  }

  // Ending.

  sourceEnded(): void {
    this.phase = 'ending';
    this.tracker = undefined;
    this.pace.rest();
    this.poller.rest();
  }

  /** The stream ends only once the lock is free, so that its consumer can run the job again. */
  private conclude(fault: Fault | undefined): void {
    if (this.isOver) return;
    const end = (): void => {
      if (fault === undefined) this.output.finish();
      else this.output.finishWith(fault);
    };
    this.shutDown(fault?.error).then(this.call.bind(this, end)).catch(throwLater);
  }

  /** Cancels the steps, so that they emit no ending. */
  private shutDown(error: unknown): Promise<unknown> {
    this.sourceEnded();
    this.phase = 'over';
    this.stopListening();
    this.closeSource(error);
    cancel(this, this.name, { error });
    return (this.work = this.work.then(() => this.ledger?.close()).catch(warn));
  }

  private closeSource(error?: unknown): void {
    const { input } = this.feed;
    if (input !== undefined) release(input, { by: this.name, early: false, error, reader: this });
  }

  /** Does some work once the last is done, and then goes on, unless the job is over by then. */
  private after(work: () => unknown, goOn: () => void): void {
    this.work = this.work.then(() => (this.isOver ? undefined : work())).catch(this.fail.bind(this));
    this.work
      .then(() => {
        if (!this.isOver) this.call(goOn);
      })
      .catch(throwLater);
  }
}
