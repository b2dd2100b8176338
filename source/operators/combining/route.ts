import type { Channel } from '../../core/channel';
import type { Fault } from '../../core/fault';
import type { Branch } from '../../core/trunk';
import { Directory, Route, Router } from '../../stages/router';
import type { Stream } from '../../stream/stream';
import { check, checkCount, checkFunction } from '../../support/arguments';
import { isYes } from '../../support/given';
import { Queue } from '../../support/queue';

/**
 * Shares the items among several streams, so that each item goes to exactly one of them.
 *
 * It emits `count` streams, called lanes. Each item goes to the lane that has been ready for the longest. A
 * slow, unread or destroyed lane gets no items and does not slow the others. The source is closed when the
 * last lane has gone.
 *
 * @example
 * const lanes = _([1, 2, 3, 4]).diverge(2);
 * console.log(await lanes.map((lane) => lane.mapAsync(async (n) => n * 10)).merge().sum().toPromise());
 * // => 100
 */
export function diverge<T>(this: Stream<T>, count: number): Stream<Stream<T>> {
  checkCount('diverge', 'count', count);
  check(count < Infinity, 'diverge', 'count', 'finite', count);
  const router = new Diverger<T>('diverge', this);
  return router.open(new Lanes(router, count));
}

/**
 * Returns two streams: the values that pass `test`, and those that fail it.
 *
 * **Read both at the same time**, or `destroy` the one that you do not need. Once two items are waiting in
 * one, the other waits too.
 *
 * Errors go to both. The source is closed when both have gone.
 *
 * @example
 * const [even, odd] = _([1, 2, 3, 4]).partition((n) => n % 2 === 0);
 * console.log(await Promise.all([even.toArray(), odd.toArray()]));
 * // => [ [ 2, 4 ], [ 1, 3 ] ]
 */
export function partition<T, Passing extends T>(
  this: Stream<T>,
  test: (value: T) => value is Passing,
): [passing: Stream<Passing>, failing: Stream<Exclude<T, Passing>>];
export function partition<T>(
  this: Stream<T>,
  test: (value: T) => unknown,
): [passing: Stream<T>, failing: Stream<T>];
export function partition<T>(this: Stream<T>, test: (value: T) => unknown): [Stream<T>, Stream<T>] {
  checkFunction('partition', 'test', test);
  const router = new Partitioner(this, test);
  return [router.open(router.passing), router.open(router.failing)];
}

class Diverger<T> extends Router<T> {
  /** The lanes in the order in which they asked. One that has since stalled is skipped. */
  private readonly line = new Queue<Branch<unknown>>();
  private readonly inLine = new Set<Branch<unknown>>();

  value(value: T): void {
    this.next().send(value);
  }

  /** A lane that is not read is simply passed over. */
  override get waitsForAll(): boolean {
    return false;
  }

  override end(): void {
    // Those lanes that have yet to be handed out will be empty.
    for (const route of this.branches) if (route instanceof Lanes) this.branches.delete(route);
    super.end();
  }

  override demandChanged(lane: Branch<unknown>): void {
    if (lane.wants && !this.inLine.has(lane)) {
      this.inLine.add(lane);
      this.line.push(lane);
    }
    super.demandChanged(lane);
  }

  protected override route(fault: Fault): void {
    this.next().fail(fault);
  }

  /** The source is read only while some lane wants an item, so there is one. */
  private next(): Channel {
    let lane = this.line.shift();
    for (; !lane.wants; lane = this.line.shift()) this.inLine.delete(lane);
    this.line.push(lane);
    return lane.output;
  }
}

class Lanes<T> extends Directory<Stream<T>> {
  constructor(
    router: Diverger<T>,
    private left: number,
  ) {
    super(router);
  }

  override produce(): void {
    const { output, router } = this;
    while (output.ready && this.left-- > 0) {
      const lane = new Route<T>(router);
      const stream = router.open(lane);
      if (router.input === undefined) lane.output.finish();
      output.send(stream);
    }
    if (this.left <= 0) output.finish();
  }
}

class Partitioner<T> extends Router<T> {
  readonly passing = new Route<T>(this, 'passing');
  readonly failing = new Route<T>(this, 'failing');

  constructor(
    source: Stream<T>,
    private readonly test: (value: T) => unknown,
  ) {
    super('partition', source);
  }

  value(value: T): void {
    const { test } = this;
    let route;
    try {
      route = isYes(test(value), 'partition') ? this.passing : this.failing;
    } catch (error) {
      this.threw(error, value);
      return;
    }
    this.toward(route).send(value);
  }
}
