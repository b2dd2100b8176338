import type { Channel } from '../core/channel';
import { Closing, isAwaitedAfter } from '../core/closing';
import { Context } from '../core/context';
import { watchForDeadlock } from '../core/deadlock';
import { Fault } from '../core/fault';
import { Trait } from '../core/flag';
import { lastOf } from '../core/graph';
import { streamNameOf } from '../core/names';
import { type Nature, STATELESS } from '../core/nature';
import type { Release, Resource } from '../core/ownership';
import type { Description } from '../core/protocol';
import { outputOf, stateOf } from '../core/relay';
import { abandon, releaseShared } from '../core/release';
import { Stage } from '../core/stage';
import { Branch, Trunk } from '../core/trunk';
import { attempt, warn } from '../support/errors';
import { forEachDespiteThrows, soon, throwLater } from '../support/schedule';
import { warnOnce } from '../support/warnings';
import { Lifecycle } from './lifecycle';
import type { Stream } from './stream';

/** The newest values, and the error that has come since, if one has. */
export interface Recollection<T> extends Iterable<T> {
  fault: Fault | undefined;
  add(value: T): void;
}

/** The stream's hub, which is made if it has none. */
export function hubOf<T>(stream: Stream<T>): Hub<T> {
  const channel = stream._channel;
  return (stream._hub ??= new Hub(channel, new Lifecycle(stream, channel.has(Trait.Quiet))));
}

/**
 * Stands between a stream and its reader once the stream is forked, observed, listened to or paused by
 * hand. Its branches are the forks. Most streams never get one.
 */
export class Hub<T> extends Trunk<T> {
  private readonly outlet = new Outlet<T>(this);
  /** Carries the items to the stream's direct reader. */
  readonly output = this.outlet.output;
  /** For `await using`. */
  readonly closing = new Closing(false);
  keepsOpen = false;
  context: Context | undefined = undefined;
  /** Set by `replay`: the newest values, with which a new branch starts. */
  recent: Recollection<T> | undefined = undefined;
  /** What the program last asked for, until a reader says otherwise. */
  byHand: 'flow' | 'pause' | undefined = undefined;
  private readonly observers = new Set<Branch<unknown>>();
  /** The forks, then the observers, as an array that is rebuilt only after a change. */
  private receivers: Channel<T>[] | undefined = undefined;
  /** The last error that the observers have had. */
  private lastError: unknown = undefined;
  private looksAhead = false;
  private hasSent = false;
  /** A fork that has got values as soon as it had its consumer, until the stack has unwound. */
  private frontRunner: Branch<unknown> | undefined = undefined;

  constructor(
    private readonly origin: Channel<T>,
    readonly lifecycle: Lifecycle,
  ) {
    super();
    const channel = outputOf(origin);
    if (channel.ended || channel.destroyed) {
      lifecycle.closeSilently(!channel.destroyed);
      this.output.failure = channel.failure;
      this.output.stream = channel.stream;
      this.output.finish();
      return;
    }
    channel.interpose(this, this.output);
    if (channel.paused) return;
    if (this.output.taken) this.outlet.wants = true;
    else this.byHand = 'flow';
  }

  /** The channel that a new reader of the stream attaches to. */
  get forReader(): Channel<T> {
    return this.output;
  }

  override get isUnread(): boolean {
    return !this.output.taken && this.branches.size === 0 && this.byHand !== 'flow' && !this.looksAhead;
  }

  override get flowsByItself(): boolean {
    return this.byHand === 'flow';
  }

  branch(kind: 'fork' | 'observe'): Branch<T> {
    const branch = new Branch<T>(kind, this);
    const { output } = branch;
    for (const value of this.recent ?? []) output.send(value);
    const { failure } = this.output;
    if (failure !== undefined) output.fail(Fault.fatal(failure()));
    else if (this.recent?.fault !== undefined) output.fail(this.recent.fault);
    else if (this.recent === undefined) this.warnIfLate();
    if (this.lifecycle.isClosed) {
      output.finish();
      return branch;
    }
    this.receivers = undefined;
    this.input?.meter?.branched(output);
    if (kind === 'observe') {
      this.observers.add(branch);
      return branch;
    }
    this.branches.add(branch);
    this.looksAhead = false;
    this.output.markForked(true);
    this.output.leftBy = undefined;
    this.readersChanged();
    return branch;
  }

  /** Pauses or resumes by hand. A reader that wants nothing still holds the stream back. */
  drive(wish: 'flow' | 'pause'): void {
    this.byHand = wish;
    if (wish === 'flow') this.claim();
    if (wish === 'flow' && !this.output.taken) this.context ??= new Context(this);
    this.update();
  }

  /** Shows that the stream is in use again, which calls off a release that is due. */
  claim(): void {
    this.output.leftBy = undefined;
    if (this.output.sink === undefined || this.output.taken) return;
    const { byHand } = this;
    this.output.detach();
    this.byHand = byHand;
  }

  /** Reads one item ahead, and keeps it for the next reader. Gives false if nobody would hear of the end. */
  lookAhead(): boolean {
    if (this.observers.size === 0 && !this.lifecycle.hasEndListener) return false;
    this.looksAhead = this.branches.size === 0 && this.output.heldItems.length === 0;
    this.update();
    return true;
  }

  /** @compiled */
  value(value: T): void {
    const { lifecycle, output, recent } = this;
    const receivers = this.receivers ?? this.listReceivers();
    let index = 0;
    recent?.add(value);
    this.hasSent = true;
    try {
      if (this.stopLooking() || output.taken) output.send(value);
      while (index < receivers.length) (receivers[index++] as Channel<T>).send(value);
    } finally {
      if (index < receivers.length) this.sendToRest(value, receivers.slice(index));
    }
    lifecycle.value(value);
  }

  override error(fault: Fault): void {
    const reader = this.output.taken ? this.output.sink : undefined;
    if (this.recent !== undefined) this.recent.fault = fault;
    if (fault.isFatal) this.output.failure ??= () => fault.error;
    this.lastError = fault.error;
    // The end of a destroyed stream waits for no reader, and must not be emitted ahead of the error.
    if (this.input?.destroyed === true && reader?.reportsErrors === true && !this.output.ready)
      this.lifecycle.errored ??= fault.error;
    const isKept = this.stopLooking() || reader !== undefined;
    const isRead = isKept || this.branches.size > 0;
    this.toEach((channel) => {
      if (channel !== this.output || isKept) channel.fail(fault);
    });
    this.lifecycle.error(fault, reader?.reportsErrors === true ? 'reported' : isRead ? 'read' : 'unread');
  }

  override end(): void {
    const { lifecycle, output } = this;
    const isRead = !this.isUnread || lifecycle.emitsData;
    const sendOn = (error: unknown): void => {
      // A reader that has left may not come back for it.
      if (lifecycle.errored !== null || lastOf(output).leftBy !== undefined) warn(error);
      this.error(new Fault(error));
    };
    lifecycle.cleanUp(this, isRead ? sendOn : undefined);
    const { failure } = stateOf(this.origin);
    lifecycle.close(isRead, () => {
      output.failure = failure;
      super.end();
    });
  }

  /** Closes a stream that is released from downstream, and ends its observers. */
  released(cause: Release): void {
    this.lifecycle.cleanUp(cause.reader ?? this);
    const endObservers = (): void => {
      for (const observer of this.observers)
        attempt(this.endObserver.bind(this, observer, cause), throwLater);
    };
    // A reader that cancels at an item gets it before the observers do, and they must not miss it.
    const isSending = stateOf(this.origin).sending;
    this.lifecycle.close(false, isSending ? soon.bind(undefined, endObservers) : endObservers);
  }

  readersChanged(): void {
    this.byHand = this.context = undefined;
    this.update();
  }

  override demandChanged(branch: Branch<unknown>): void {
    if (branch.wants && this.byHand === 'pause' && this.branches.has(branch)) this.byHand = undefined;
    const isStart = branch.wants && !this.hasSent;
    super.demandChanged(branch);
    if (isStart) this.forkAsked(branch);
  }

  /** The direct reader's demand has changed. */
  outletChanged(): void {
    if (this.outlet.wants && this.byHand === 'pause') this.byHand = undefined;
    this.update();
  }

  override remove(branch: Branch<unknown>, cause: Release | undefined): void {
    this.receivers = undefined;
    this.observers.delete(branch);
    if (this.lifecycle.isClosed) this.branches.delete(branch);
    else super.remove(branch, cause);
  }

  override outputs(): Channel[] {
    return [this.output, ...this.listReceivers()];
  }

  blockers(): Channel[] {
    const holding = [...this.branches, this.outlet].filter(({ wants }) => !wants).map(({ output }) => output);
    return holding.filter((channel) => channel !== this.output || channel.taken || this.branches.size === 0);
  }

  describe(): Description {
    return { waitingFor: this.byHand === 'pause' ? 'to be resumed after pause()' : undefined };
  }

  protected get isWanted(): boolean {
    const { branches, output } = this;
    const isFull = output.taken && !this.outlet.wants && !this.looksAhead;
    const isHeld = this.byHand === 'pause' || this.wanting < branches.size || isFull;
    // A destroyed stream has only its end left, which must come whether or not anyone waits for it.
    return !(isHeld || this.isUnread) || this.input?.destroyed === true;
  }

  protected override branchLeft(): void {
    if (this.branches.size === 0) {
      this.output.markForked(false);
      if (!this.output.taken) this.byHand = undefined;
    }
    this.update();
  }

  protected releaseSource(cause: Release | undefined): void {
    if (cause === undefined) abandon(this.output, 'end', undefined, releaseShared);
    else releaseShared(this.output, cause);
  }

  /**
   * Every observer is told of an abort. Another reader's failure is that reader's to report, so an observer
   * gets it only if a promise would otherwise resolve with part of the stream.
   */
  private endObserver(observer: Branch<unknown>, { error, isAbort }: Release): void {
    const { output } = observer;
    const isNews = error !== undefined && error !== this.lastError;
    if (isAbort === true || (isNews && isAwaitedAfter(output.sink))) output.finishWith(error);
    else if (!isNews) output.finish();
    else {
      // The consumer that makes a promise may be yet to come.
      observer.endWhenRead(() => {
        if (isAwaitedAfter(output.sink)) output.finishWith(error);
        else output.finish();
      });
    }
  }

  /** A fork has asked before there had been any value. */
  private forkAsked(branch: Branch<unknown>): void {
    if (!this.hasSent) {
      if (this.input?.paused === true) watchForDeadlock(this);
      return;
    }
    this.frontRunner = branch;
    soon(() => (this.frontRunner = undefined));
  }

  /** One that has had enough, as at a `take`, was meant to leave the rest to another. */
  private warnIfLate(): void {
    const { frontRunner } = this;
    if (
      frontRunner === undefined ||
      (!this.lifecycle.isClosed && lastOf(frontRunner.output).leftBy !== undefined)
    )
      return;
    warnOnce(
      `A fork or observer of ${streamNameOf(this.origin)} misses the values that an earlier fork has read already. Make all forks before giving any its consumer, or use broadcast().`,
    );
  }

  private stopLooking(): boolean {
    if (!this.looksAhead) return false;
    this.looksAhead = false;
    this.update();
    return true;
  }

  /** One consumer's exception must not cost the others their item. */
  private sendToRest(value: T, rest: Channel<T>[]): void {
    forEachDespiteThrows(rest, (channel) => {
      channel.send(value);
    });
  }

  private listReceivers(): Channel<T>[] {
    return (this.receivers ??= [...this.branches, ...this.observers].map(
      ({ output }) => output as Channel<T>,
    ));
  }
}

/** The way from a hub to the stream's direct reader, and the way up for a release. */
export class Outlet<T> extends Stage<T> implements Resource {
  wants = false;

  constructor(readonly hub: Hub<T>) {
    super('', Trait.Verbatim | Trait.WatchesReader);
    this.output.own(this);
  }

  get nature(): Nature {
    return STATELESS;
  }

  override get isShared(): boolean {
    const { branches, byHand, keepsOpen } = this.hub;
    return keepsOpen || branches.size > 0 || (byHand === 'flow' && !this.output.taken);
  }

  /** Beside forks, the direct reader holds them back as one more fork would. */
  get isOpen(): boolean {
    return this.isShared ? this.hub.branches.size > 0 && this.output.taken : this.hub.lifecycle.isAwaited;
  }

  override produce(): void {
    if (this.wants) return;
    this.wants = true;
    this.hub.outletChanged();
  }

  override stall(): void {
    this.wants = false;
    this.hub.outletChanged();
  }

  override readerChanged(): void {
    this.hub.readersChanged();
  }

  close(cause?: Release): void {
    if (cause !== undefined) attempt(this.hub.released.bind(this.hub, cause), throwLater);
  }
}
