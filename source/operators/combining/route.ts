import type { Channel } from '../../core/channel';
import { Fault } from '../../core/fault';
import { lastOf } from '../../core/graph';
import type { Release } from '../../core/ownership';
import type { Branch } from '../../core/trunk';
import { Directory, Route, Router } from '../../stages/router';
import type { Stream } from '../../stream/stream';
import { check, checkCount, checkFunction } from '../../support/arguments';
import { show } from '../../support/errors';
import { isYes, type Selector, toSelector } from '../../support/given';
import { Queue } from '../../support/queue';
import { destroy } from '../stream/flow';

/**
 * Gives `count` streams, and sends each item to exactly one of them: whichever has been ready the
 * longest. A lane that is slow, unread or released holds nobody back, and nothing waits in it. The
 * source is released with the last lane.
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
 * Splits the stream into the values that pass `test` and those that fail it. Errors go to both. The
 * two share back-pressure: once two items wait in one, the other waits as well, so read them at the
 * same time or `destroy` the one that is not needed. The source is released with the last.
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

/**
 * Gives a `[key, stream]` for each new key, and sends each value to its key's stream. `key` is a
 * function or a property name. Remembers every key.
 *
 * All the streams share back-pressure: once two items wait in one, the rest wait as well. So read them
 * at the same time, as `merge` does, and `destroy` any that is not needed, which drops only that key.
 *
 * Errors come on the stream of pairs. One that cuts the source short, such as an abort, comes on every key's
 * stream too. If the pairs finish early, new keys are dropped and errors go to every key's stream. If the
 * pairs are cancelled, so is every key's stream.
 *
 * @example
 * _(['ant', 'bee', 'asp'])
 *   .demux((word) => word.charAt(0))
 *   .map(([letter, words]) => words.count().map((count) => `${letter}: ${count}`))
 *   .merge()
 *   .toArray(console.log);
 * // => [ 'a: 2', 'b: 1' ]
 */
export function demux<T, Key>(this: Stream<T>, key: (value: T) => Key): Stream<[key: Key, values: Stream<T>]>;
export function demux<T, Name extends keyof T>(
  this: Stream<T>,
  key: Name,
): Stream<[key: T[Name], values: Stream<T>]>;
export function demux<T>(this: Stream<T>, key: Selector<T>): Stream<Pair<T>> {
  const router = new Demultiplexer(this, toSelector('demux', 'key', key));
  return router.open(router.pairs);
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

type Pair<T> = [key: unknown, values: Stream<T>];

class Demultiplexer<T> extends Router<T> {
  readonly pairs = new Directory<Pair<T>>(this);
  private readonly byKey = new Map<unknown, Route<T>>();
  /** The backlog of `pairs`, which that forgets when it is released. */
  private unsent: Iterable<Pair<T> | Fault> | undefined = undefined;

  constructor(
    source: Stream<T>,
    private readonly keyOf: (value: T) => unknown,
  ) {
    super('demux', source);
  }

  value(value: T): void {
    const { keyOf, pairs } = this;
    let key;
    try {
      key = keyOf(value);
    } catch (error) {
      this.threw(error, value);
      return;
    }
    const known = this.byKey.get(key);
    if (known !== undefined) {
      this.toward(known).send(value);
    } else if (!pairs.output.finished) {
      const route = new Route<T>(this, typeof key === 'string' ? key : show(key));
      this.byKey.set(key, route);
      route.output.send(value);
      this.toward(pairs).send([key, this.open(route)]);
      this.unsent = pairs.output.heldItems;
    }
  }

  override remove(route: Branch<unknown>, cause: Release | undefined): void {
    if (route === this.pairs && cause?.early === true) {
      // Nobody will ever see these, so a stream must not hold the others back, nor an error vanish.
      for (const item of this.unsent ?? []) {
        if (item instanceof Fault) {
          if (!item.isFatal) this.route(item);
        } else destroy.call(item[1]);
      }
    }
    super.remove(route, cause);
  }

  protected override route(fault: Fault): void {
    const { pairs } = this;
    if (pairs.output.finished || lastOf(pairs.output).leftBy?.early === true) {
      this.broadcast(fault, pairs);
      return;
    }
    this.toward(pairs).fail(fault);
    this.unsent = pairs.output.heldItems;
  }
}
