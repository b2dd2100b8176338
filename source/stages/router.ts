import { Branch, Outlet } from '../core/branch';
import type { Channel } from '../core/channel';
import { rootOf } from '../core/graph';
import { labels } from '../core/names';
import type { Release, Sink } from '../core/protocol';
import { abandon, destroy, release } from '../core/release';
import { Stage } from '../core/stage';
import type { Stream } from '../stream/stream';
import { bounce, forEachDespiteThrows } from '../support/schedule';

/**
 * Reads one source for several routes. It reads while some route wants an item and none is full, and
 * releases the source with the last route. No step looks at more routes than it sends to.
 */
export abstract class Router<T> implements Sink<T> {
  input: Channel<T> | undefined = undefined;
  /** Carries nothing: it stands in for the routes in `depth`. */
  readonly output: Channel;
  protected readonly routes = new Set<Branch<unknown>>();
  /** The routes for which an item came while another was waiting, until they ask for more. */
  private readonly full = new Set<Branch<unknown>>();
  private readonly Kind: typeof Stream;
  private wanting = 0;

  constructor(
    readonly name: string,
    source: Stream<T>,
  ) {
    this.output = new Stage(name).output;
    this.Kind = source.constructor as typeof Stream;
    source._outlet().attach(this);
  }

  abstract value(value: T): void;

  error(error: unknown): void {
    this.broadcast(error);
  }

  end(): void {
    forEachDespiteThrows([...this.routes], ({ output }) => {
      output.finish();
    });
  }

  branches(): Channel[] {
    return [...this.routes].map(({ output }) => output);
  }

  blockers(): Channel[] {
    if (this.full.size > 0) return [...this.full].map(({ output }) => output);
    return this.wanting > 0 ? [] : this.branches();
  }

  /** Takes a route on, and gives its stream, which has the methods that `use` gave the source. */
  open<Item>(route: Route<Item>): Stream<Item> {
    this.routes.add(route);
    return new this.Kind(route);
  }

  demandChanged(route: Branch<unknown>): void {
    this.wanting += route.wants ? 1 : -1;
    if (route.wants) this.full.delete(route);
    this.output.depth = route.output.depth;
    this.update();
  }

  remove(route: Branch<unknown>, cause: Release | undefined): void {
    this.routes.delete(route);
    this.full.delete(route);
    if (route.wants) this.wanting--;
    route.wants = false;
    this.update();
    if (this.routes.size > 0) return;
    // Through `bounce`, so that routes of routes do not recurse.
    bounce(() => {
      if (this.input === undefined) return;
      if (cause === undefined) abandon(this.input, this.name);
      else release(this.input, cause);
    });
  }

  /** Closes every route. Their readers get the failure, if there is one, and the end. */
  cancel(failure: (() => unknown) | undefined, cause: Release): void {
    const branches = this.branches();
    if (this.input !== undefined) release(this.input, cause);
    for (const branch of branches) destroy(branch, failure);
    forEachDespiteThrows(branches, (branch) => {
      branch.run();
    });
  }

  /** Whether the error is that with which the source, or a stream just above it, was destroyed. */
  protected isAbort(error: unknown): boolean {
    const producer = this.input && rootOf(this.input).producer;
    return producer instanceof Outlet && producer.hub.lifecycle.errored === error;
  }

  protected broadcast(error: unknown, except?: Branch<unknown>): void {
    forEachDespiteThrows([...this.routes], (route) => {
      if (route !== except) this.toward(route).fail(error);
    });
  }

  /** The channel on which to send a route one item. */
  protected toward<Item>(route: Branch<Item>): Channel<Item> {
    const { output } = route;
    if (output.backlog?.length && !output.finished) {
      this.full.add(route);
      this.update();
    }
    return output;
  }

  private update(): void {
    if (this.wanting > 0 && this.full.size === 0) this.input?.resume();
    else this.input?.pause();
  }
}

/** One of a router's outputs. */
export class Route<T> extends Branch<T> {
  constructor(
    readonly router: Router<unknown>,
    label?: string,
  ) {
    super(router.name, router);
    if (label !== undefined) labels.set(this, label);
  }
}

/** The route that hands out the others. To cancel it is to cancel them all. */
export class Directory<T> extends Route<T> {
  override dispose(cause?: Release): void {
    if (cause?.early === false) this.router.cancel(this.output.failure, cause);
    super.dispose(cause);
  }
}
