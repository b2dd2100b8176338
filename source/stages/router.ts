import type { Channel } from '../core/channel';
import { isLeftWaiting, watchForDeadlock } from '../core/deadlock';
import { Fault } from '../core/fault';
import { Flag } from '../core/flag';
import type { Release } from '../core/ownership';
import { abandon, destroy, release } from '../core/release';
import { Blank } from '../core/stage';
import { Branch, Trunk } from '../core/trunk';
import type { Stream } from '../stream/stream';
import { attempt } from '../support/errors';
import { forEachDespiteThrows, throwLater } from '../support/schedule';

/**
 * Sends each item of one source to some of several routes. It reads while some route wants an item and
 * none is full. No step looks at more routes than it sends to.
 */
export abstract class Router<T> extends Trunk<T> {
  readonly output: Channel;
  /** The error that has cut the source short. Every route gets it, even one that is opened later. */
  protected fatal: Fault | undefined = undefined;
  /** The routes for which an item came while another was waiting, until they ask for more. */
  private readonly full = new Set<Branch<unknown>>();
  private readonly Kind: typeof Stream;

  constructor(
    readonly name: string,
    source: Stream<T>,
  ) {
    super();
    this.output = new Blank(name).output;
    this.Kind = source.constructor as typeof Stream;
    source._outlet().attach(this);
  }

  override error(fault: Fault): void {
    if (fault.isFatal) this.broadcast((this.fatal = fault));
    else this.route(fault);
  }

  blockers(): Channel[] {
    if (this.full.size > 0) return [...this.full].map(({ output }) => output);
    return this.wanting > 0 ? [] : this.outputs();
  }

  /** Takes a route on, and gives its stream, which has the methods that `use` gave the source. */
  open<Item>(route: Route<Item>): Stream<Item> {
    this.branches.add(route);
    if (this.fatal !== undefined) route.output.fail(this.fatal);
    return new this.Kind(route);
  }

  override demandChanged(route: Branch<unknown>): void {
    if (route.wants) this.full.delete(route);
    super.demandChanged(route);
  }

  override remove(route: Branch<unknown>, cause: Release | undefined): void {
    this.full.delete(route);
    super.remove(route, cause);
  }

  /** Closes every route. Their readers get the failure, if there is one, and the end. */
  cancel(failure: (() => unknown) | undefined, cause: Release): void {
    const outputs = this.outputs();
    this.releaseSource(cause);
    for (const output of outputs) destroy(output, failure);
    forEachDespiteThrows(outputs, (output) => {
      output.run();
    });
  }

  protected get isWanted(): boolean {
    return this.wanting > 0 && this.full.size === 0;
  }

  protected releaseSource(cause: Release | undefined): void {
    if (this.input === undefined) return;
    if (cause === undefined) abandon(this.input, this.name);
    else release(this.input, cause);
  }

  /** Sends on an error after which the source goes on. */
  protected route(fault: Fault): void {
    this.broadcast(fault);
  }

  /** Sends on the error of the router's own callback. */
  protected threw(error: unknown, value: T, stage = this.name): void {
    this.route(new Fault(error, { value, stage }));
  }

  protected broadcast(fault: Fault, except?: Branch<unknown>): void {
    forEachDespiteThrows([...this.branches], (route) => {
      if (route !== except) this.toward(route).fail(fault);
    });
  }

  /** The channel on which to send a route one item. */
  protected toward<Item>(route: Branch<Item>): Channel<Item> {
    const { output } = route;
    if (output.has(Flag.Backlog) && !output.finished) {
      this.full.add(route);
      this.update();
      if (isLeftWaiting(output)) watchForDeadlock(this);
    }
    return output;
  }
}

/** One of a router's outputs. */
export class Route<T> extends Branch<T> {
  constructor(
    readonly router: Router<unknown>,
    label?: string,
  ) {
    super(router.name, router);
    if (label !== undefined) this.label = label;
  }
}

/** The route that hands out the others. To cancel it is to cancel them all. */
export class Directory<T> extends Route<T> {
  override close(cause?: Release): void {
    const { output, router } = this;
    if (cause?.early === false) attempt(router.cancel.bind(router, output.failure, cause), throwLater);
    super.close(cause);
  }
}
