import { Branch, Outlet } from '../core/branch';
import type { Channel } from '../core/channel';
import { Flag } from '../core/flag';
import type { Release, Sink } from '../core/protocol';
import { Relay } from '../core/relay';
import { abandon, releaseShared } from '../core/release';
import { attempt } from '../support/errors';
import { bounce, forEachDespiteThrows, throwLater } from '../support/schedule';
import type { Lifecycle } from './lifecycle';

/** The newest values, and the error that has come since, if one has. */
export interface Recollection<T> extends Iterable<T> {
  error: unknown;
  add(value: T): void;
}

/**
 * Stands between a stream and its reader once the stream is forked, observed, listened to or
 * paused by hand. Most streams never get one.
 */
export class Hub<T> implements Sink<T> {
  input: Channel<T> | undefined = undefined;
  /** Carries the items to the stream's direct reader, and stands in for all of them in `depth`. */
  readonly output: Channel<T>;
  readonly forks = new Set<Branch<T>>();
  readonly observers = new Set<Branch<T>>();
  keepsOpen = false;
  /** Set by `replay`: the newest values, with which a new branch starts. */
  recent: Recollection<T> | undefined = undefined;
  /** What the program last asked for, until a reader says otherwise. */
  byHand: 'flow' | 'pause' | undefined = undefined;
  private readonly outlet = new Outlet<T>(this);
  /** The forks, then the observers, as an array that is rebuilt only after a change. */
  receivers: Channel<T>[] | undefined = undefined;
  private holdingForks = 0;

  constructor(
    private readonly origin: Channel<T>,
    readonly lifecycle: Lifecycle,
  ) {
    this.output = this.outlet.output;
    this.output.flags |= Flag.WatchesReader;
    const channel = Relay.outputOf(origin);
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

  get isUnread(): boolean {
    return !this.output.taken && this.forks.size === 0 && this.byHand !== 'flow';
  }

  branch(kind: 'fork' | 'observe'): Branch<T> {
    const branch = new Branch<T>(kind, this);
    for (const value of this.recent ?? []) branch.output.send(value);
    if (this.recent?.error !== undefined && this.output.failure === undefined)
      branch.output.fail(this.recent.error);
    if (this.lifecycle.isClosed) {
      const failure = (branch.output.failure = this.output.failure);
      // A reader is told of the failure only where it finds nothing held.
      if (failure !== undefined && branch.output.backlog !== undefined) branch.output.fail(failure());
      branch.output.finish();
      return branch;
    }
    this.receivers = undefined;
    if (kind === 'observe') {
      this.observers.add(branch);
      return branch;
    }
    this.forks.add(branch);
    this.output.flags |= Flag.Forked;
    this.holdingForks++;
    this.readersChanged();
    return branch;
  }

  /** Pauses or resumes by hand. A reader that wants nothing still holds the stream back. */
  drive(wish: 'flow' | 'pause'): void {
    this.byHand = wish;
    if (wish === 'flow') this.claim();
    this.update();
  }

  /** Shows that the stream is in use again, which calls off a release that is due. */
  claim(): void {
    if (this.output.sink === undefined || this.output.taken) return;
    const { byHand } = this;
    this.output.detach();
    this.byHand = byHand;
  }

  value(value: T): void {
    const branches = this.listBranches();
    let index = 0;
    this.recent?.add(value);
    try {
      if (this.output.taken) this.output.send(value);
      while (index < branches.length) branches[index++]?.send(value);
    } finally {
      // One consumer's exception must not cost the others their item.
      while (index < branches.length) branches[index++]?.send(value);
    }
    this.lifecycle.value(value);
  }

  error(error: unknown): void {
    const reader = this.output.taken ? this.output.sink : undefined;
    if (this.recent !== undefined) this.recent.error = error;
    const isHandled = reader !== undefined || this.forks.size > 0;
    this.toEach((channel) => {
      if (channel !== this.output || reader !== undefined) channel.fail(error);
    });
    this.lifecycle.error(error, reader?.reportsErrors === true ? 'reported' : isHandled ? 'read' : 'unread');
  }

  end(): void {
    const { lifecycle, output } = this;
    const isRead = !this.isUnread || lifecycle.emitsData;
    lifecycle.cleanUp((error) => {
      this.error(error);
    });
    const { failure } = Relay.outputOf(this.origin);
    lifecycle.close(isRead, () => {
      output.failure = failure;
      this.toEach((channel) => {
        channel.finish();
      });
    });
  }

  /** Ends the observers of a stream that is released from downstream. */
  released({ error, isAbort }: Release): void {
    this.lifecycle.cleanUp();
    const endObservers = (): void => {
      for (const { output } of this.observers)
        attempt(() => {
          if (isAbort === true) output.finishWith(error);
          else output.finish();
        }, throwLater);
    };
    // A reader that cancels at an item gets it before the observers do, and they must not miss it.
    const isSending = (Relay.outputOf(this.origin).flags & Flag.Busy) !== 0;
    this.lifecycle.close(false, isSending ? queueMicrotask.bind(undefined, endObservers) : endObservers);
  }

  readersChanged(): void {
    this.byHand = undefined;
    this.update();
  }

  demandChanged(branch: Branch<T>): void {
    if (!this.forks.has(branch)) return;
    this.holdingForks += branch.wants ? -1 : 1;
    this.output.depth = branch.output.depth;
    this.wanted(branch.wants);
  }

  wanted(wants: boolean): void {
    if (wants && this.byHand === 'pause') this.byHand = undefined;
    this.update();
  }

  remove(branch: Branch<T>, cause: Release | undefined): void {
    this.receivers = undefined;
    this.observers.delete(branch);
    if (!this.forks.delete(branch) || this.lifecycle.isClosed) return;
    if (!branch.wants) this.holdingForks--;
    if (this.forks.size === 0) this.output.flags &= ~Flag.Forked;
    if (this.forks.size === 0 && !this.output.taken) this.readersChanged();
    if (!this.isUnread) {
      this.update();
      return;
    }
    // Through `bounce`, so that forks of forks do not recurse.
    bounce(() => {
      if (cause === undefined) abandon(this.output, 'end', releaseShared);
      else releaseShared(this.output, cause);
    });
  }

  branches(): Channel<T>[] {
    return [this.output, ...this.listBranches()];
  }

  blockers(): Channel[] {
    const holding = [...this.forks, this.outlet].filter(({ wants }) => !wants).map(({ output }) => output);
    return holding.filter((channel) => channel !== this.output || channel.taken || this.forks.size === 0);
  }

  waitingFor(): string | undefined {
    return this.byHand === 'pause' ? 'to be resumed after pause()' : undefined;
  }

  private update(): void {
    const { input, output } = this;
    const isHeld = this.byHand === 'pause' || this.holdingForks > 0 || (output.taken && !this.outlet.wants);
    // A destroyed stream has only its end left, which must come whether or not anyone waits for it.
    if ((isHeld || this.isUnread) && input?.destroyed !== true) input?.pause();
    else input?.resume();
  }

  listBranches(): Channel<T>[] {
    return (this.receivers ??= [...this.forks, ...this.observers].map((branch) => branch.output));
  }

  private toEach(act: (channel: Channel<T>) => void): void {
    forEachDespiteThrows(this.branches(), act);
  }
}
