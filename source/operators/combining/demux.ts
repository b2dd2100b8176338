import { Fault } from '../../core/fault';
import { lastOf } from '../../core/graph';
import { labelOf } from '../../core/names';
import { type Nature, STATELESS } from '../../core/nature';
import type { Release } from '../../core/ownership';
import type { Branch } from '../../core/trunk';
import { Directory, Route, Router } from '../../stages/router';
import type { Stream } from '../../stream/stream';
import { checkAmount, checkOptions } from '../../support/arguments';
import { show } from '../../support/errors';
import { checkKey, type Selector, toSelector } from '../../support/given';
import { startTimer } from '../../support/schedule';
import { destroy } from '../stream/flow';

export interface DemuxOptions {
  /** A key's stream ends, and the key is forgotten, after this many milliseconds without a value. */
  idle?: number;
}

/**
 * Splits the stream by key, and emits a `[key, stream]` pair for each new key.
 *
 * `key` is a function or a property name. **Read the keys' streams at the same time**, as `merge` does: once
 * two items are waiting in one of them, all the others wait too. Call `destroy()` on any that you do not
 * need, which drops that key's values.
 *
 * - Every key is remembered, unless you set `idle`. A value that comes after its key went idle opens a new
 *   stream. Time spent waiting for a slow reader counts as idle.
 * - Errors are emitted on the stream of pairs. A fatal error, such as an abort, also goes to every key's
 *   stream.
 * - If you read only some of the pairs, as with `take`, values with new keys are dropped. Errors then go to
 *   every key's stream.
 * - Cancelling the stream of pairs cancels every key's stream.
 *
 * @example
 * _(['ant', 'bee', 'asp'])
 *   .demux((word) => word.charAt(0))
 *   .map(([letter, words]) => words.count().map((count) => `${letter}: ${count}`))
 *   .merge()
 *   .toArray(console.log);
 * // => [ 'a: 2', 'b: 1' ]
 */
export function demux<T, Key>(
  this: Stream<T>,
  key: (value: T) => Key,
  options?: DemuxOptions,
): Stream<[key: Key, values: Stream<T>]>;
export function demux<T, Name extends keyof T>(
  this: Stream<T>,
  key: Name,
  options?: DemuxOptions,
): Stream<[key: T[Name], values: Stream<T>]>;
export function demux<T>(this: Stream<T>, key: Selector<T>, options: DemuxOptions = {}): Stream<Pair<T>> {
  checkOptions('demux', options, ['idle']);
  const { idle = Infinity } = options;
  checkAmount('demux', 'idle', idle);
  const router = new Demultiplexer(this, toSelector('demux', 'key', key), idle);
  return router.open(router.pairs);
}

type Pair<T> = [key: unknown, values: Stream<T>];

class Pairs<T> extends Directory<Pair<T>> {
  /** True once a stream has been closed, after which `demux` must remember what to drop. */
  dropsValues = false;

  override get nature(): Nature {
    return { ...STATELESS, remembers: this.dropsValues ? 'hidden' : 'nothing' };
  }
}

class Demultiplexer<T> extends Router<T> {
  readonly pairs = new Pairs<T>(this);
  private readonly byKey = new Map<unknown, Route<T>>();
  /** What cancels each key's timer. A key whose stream has been destroyed has one too, so that it is forgotten. */
  private readonly timers = new Map<Route<T>, () => void>();
  /** The backlog of `pairs`, which that forgets when it is released. */
  private unsent: Iterable<Pair<T> | Fault> | undefined = undefined;

  constructor(
    source: Stream<T>,
    private readonly keyOf: (value: T) => unknown,
    private readonly idle: number,
  ) {
    super('demux', source);
  }

  value(value: T): void {
    const { keyOf, pairs } = this;
    let key;
    try {
      key = keyOf(value);
    } catch (error) {
      this.threw(error, value, labelOf(this.pairs));
      return;
    }
    const known = this.byKey.get(key);
    if (known !== undefined) {
      this.restartTimer(key, known);
      this.toward(known).send(value);
    } else if (!pairs.output.finished) {
      checkKey('demux', key);
      const route = new Route<T>(this, typeof key === 'string' ? key : show(key));
      this.byKey.set(key, route);
      this.restartTimer(key, route);
      route.output.send(value);
      this.toward(pairs).send([key, this.open(route)]);
      this.unsent = pairs.output.heldItems;
    }
  }

  override end(): void {
    this.stopTimers();
    super.end();
  }

  override remove(route: Branch<unknown>, cause: Release | undefined): void {
    if (cause !== undefined) this.pairs.dropsValues = true;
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

  protected override releaseSource(cause: Release | undefined): void {
    this.stopTimers();
    super.releaseSource(cause);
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

  private restartTimer(key: unknown, route: Route<T>): void {
    const { byKey, idle, timers } = this;
    if (idle === Infinity || this.input === undefined) return;
    timers.get(route)?.();
    const expire = (): void => {
      timers.delete(route);
      byKey.delete(key);
      route.output.finish();
    };
    timers.set(route, startTimer(idle, expire));
  }

  private stopTimers(): void {
    for (const cancel of this.timers.values()) cancel();
    this.timers.clear();
  }
}
