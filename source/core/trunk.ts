import { attempt } from '../support/errors';
import { ignore } from '../support/guards';
import { bounce, forEachDespiteThrows, throwLater } from '../support/schedule';
import type { Channel } from './channel';
import type { Fault } from './fault';
import { type Nature, STATELESS } from './nature';
import type { Release, Resource } from './ownership';
import type { Description, Sink } from './protocol';
import { Stage } from './stage';

/** Reads one source for several branches, and releases it with the last. Forks and routes share this. */
export abstract class Trunk<T> implements Sink<T> {
  input: Channel<T> | undefined = undefined;
  /** Owns the input, and stands in for the branches in `depth`. */
  abstract readonly output: Channel;
  /** The branches whose demand counts. */
  readonly branches = new Set<Branch<unknown>>();
  /** Set while a deadlock is suspected. */
  stopWatching: (() => void) | undefined = undefined;
  /** How many of those want an item. */
  protected wanting = 0;

  /** True if one branch that is not read can hold all the others back. */
  get waitsForAll(): boolean {
    return true;
  }

  /** True if it reads on with no reader, for its listeners' sake. */
  get flowsByItself(): boolean {
    return false;
  }

  abstract value(value: T): void;

  error(fault: Fault): void {
    this.toEach((channel) => {
      channel.fail(fault);
    });
  }

  end(): void {
    this.callOffWatch();
    this.toEach((channel) => {
      channel.finish();
    });
  }

  /** Every channel that it sends to. */
  outputs(): Channel[] {
    return [...this.branches].map(({ output }) => output);
  }

  /** The channels that keep it from reading now. */
  abstract blockers(): Channel[];

  demandChanged(branch: Branch<unknown>): void {
    if (!this.branches.has(branch)) return;
    this.wanting += branch.wants ? 1 : -1;
    this.output.depth = branch.output.depth;
    this.update();
  }

  /** Called when a branch has closed. `cause` says why, unless it came to its end. */
  remove(branch: Branch<unknown>, cause: Release | undefined): void {
    if (!this.branches.delete(branch)) return;
    if (branch.wants) this.wanting--;
    branch.wants = false;
    this.callOffWatch();
    this.branchLeft();
    // Through `bounce`, so that branches of branches do not recurse.
    if (this.isUnread) bounce(this.releaseSource.bind(this, cause));
  }

  /** True if nothing reads the source through this trunk. */
  get isUnread(): boolean {
    return this.branches.size === 0;
  }

  /** True if the readers, taken together, want an item. */
  protected abstract get isWanted(): boolean;

  protected abstract releaseSource(cause: Release | undefined): void;

  protected branchLeft(): void {
    this.update();
  }

  protected update(): void {
    if (!this.isWanted) {
      this.input?.pause();
      return;
    }
    if (this.stopWatching !== undefined) this.callOffWatch();
    this.input?.resume();
  }

  private callOffWatch(): void {
    if (this.stopWatching === ignore) return;
    this.stopWatching?.();
    this.stopWatching = undefined;
  }

  /** One consumer's exception must not cost the others their item. */
  protected toEach(act: (channel: Channel) => void): void {
    forEachDespiteThrows(this.outputs(), act);
  }
}

/** A fork, an observer or a route. It counts as a resource: if dropped, it would block its siblings or fill up. */
export class Branch<T> extends Stage<T> implements Resource {
  wants = false;
  private ending: (() => void) | undefined = undefined;

  constructor(
    name: string,
    override readonly trunk: Trunk<unknown>,
  ) {
    super(name);
    this.output.own(this);
  }

  get nature(): Nature {
    return STATELESS;
  }

  /** Has `ending` finish the branch once its reader has all that came before, and asks for more. */
  endWhenRead(ending: () => void): void {
    this.ending = ending;
    this.output.run();
  }

  override produce(): void {
    this.ending?.();
    if (this.wants) return;
    this.wants = true;
    this.trunk.demandChanged(this);
  }

  override stall(): void {
    if (!this.wants) return;
    this.wants = false;
    this.trunk.demandChanged(this);
  }

  override describe(): Description {
    const { length } = this.output.heldItems;
    const isGrowing = length > 0 && !this.trunk.branches.has(this);
    return {
      notice: isGrowing ? `has a backlog of ${length}, as an observer holds nothing back` : undefined,
    };
  }

  close(cause?: Release): void {
    // Its siblings may now flow, and what their consumers throw is no failure of this clean-up.
    attempt(this.trunk.remove.bind(this.trunk, this, cause), throwLater);
  }
}
