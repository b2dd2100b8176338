import type { Hub } from '../stream/hub';
import type { Channel } from './channel';
import type { Release } from './protocol';
import { inputsOf, Stage } from './stage';

/** What feeds several branches from one channel: a hub or a router. */
export interface Trunk<T> {
  readonly input: Channel | undefined;
  demandChanged(branch: Branch<T>): void;
  remove(branch: Branch<T>, cause: Release | undefined): void;
}

/** A fork, an observer or a route. Its trunk feeds it, and decides whether its demand counts. */
export class Branch<T> extends Stage<T> {
  wants = false;

  constructor(
    name: string,
    private readonly owner: Trunk<T>,
  ) {
    super(name);
  }

  /** Left attached, it would hold its siblings back and the source open, or else fill up. */
  override get holdsResource(): boolean {
    return true;
  }

  override produce(): void {
    if (this.wants) return;
    this.wants = true;
    this.owner.demandChanged(this);
  }

  override stall(): void {
    if (!this.wants) return;
    this.wants = false;
    this.owner.demandChanged(this);
  }

  override dispose(release?: Release): void {
    this.owner.remove(this, release);
  }

  override trunk(): Channel | undefined {
    return this.owner.input;
  }
}

/** The way from a hub to the stream's direct reader, and the way up for a release. */
export class Outlet<T> extends Stage<T> {
  wants = false;

  constructor(readonly hub: Hub<T>) {
    super('');
  }

  override get isShared(): boolean {
    const { byHand, forks, keepsOpen } = this.hub;
    return keepsOpen || forks.size > 0 || (byHand === 'flow' && !this.output.taken);
  }

  /** Beside forks, the direct reader holds them back as one more fork would. */
  override get holdsResource(): boolean {
    return this.isShared ? this.hub.forks.size > 0 && this.output.taken : this.hub.lifecycle.isAwaited;
  }

  override produce(): void {
    if (this.wants) return;
    this.wants = true;
    this.hub.wanted(true);
  }

  override stall(): void {
    this.wants = false;
    this.hub.wanted(false);
  }

  override dispose(release?: Release): void {
    if (release !== undefined) this.hub.released(release);
  }

  override inputs(): Iterable<Channel> {
    return inputsOf([this.hub]);
  }

  override readerChanged(): void {
    this.hub.readersChanged();
  }
}
