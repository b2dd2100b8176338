import type { Context } from '../../core/context';
import type { Fault } from '../../core/fault';
import { Trait } from '../../core/flag';
import { type Nature, OPENS_STREAMS } from '../../core/nature';
import { isNil } from '../../core/nil';
import type { Description } from '../../core/protocol';
import { openCallOf } from '../../plans/call-plan';
import { OPENS } from '../../sources/inner';
import type { ChunkOf, Inner, NodeReadable, ValueOf } from '../../sources/types';
import { Join } from '../../stages/join';
import { Lane } from '../../stages/lane';
import { Stream } from '../../stream/stream';
import { check } from '../../support/arguments';
import { Queue } from '../../support/queue';
import { warnOfExtraArgument } from '../../support/warnings';
import { CallLane, type CallLaneOwner } from './call-lane';

/** How many synchronous sources are opened to take turns before any of them is read. */
const LOOK_AHEAD = 1024;

/**
 * Reads a stream of sources at once, and emits their items as they come.
 *
 * - Synchronous sources take turns, up to 1,024 at a time.
 * - There is no limit on how many asynchronous sources are open. To set one, see `mergeWithLimit`.
 * - While the reader is busy, at most one item is read from each source.
 *
 * @curried (): <Given extends Inner<unknown>>(source: Source<Given>) => Stream<ValueOf<Given>>
 * @example
 * _([_([1, 2]), _([10, 20])]).merge().toArray(console.log);
 * // => [ 1, 10, 2, 20 ]
 */
export function merge<Given extends NodeReadable>(this: Stream<Given>): Stream<ChunkOf<Given>>;
export function merge<U>(this: Stream<Inner<U>>): Stream<U>;
export function merge<Given extends Inner<unknown>>(this: Stream<Given>): Stream<ValueOf<Given>>;
export function merge<U>(this: Stream<Inner<U>>): Stream<U> {
  if (arguments.length > 0) warnOfExtraArgument('merge', 'Write _([a, b]).merge(), or use mergeWithLimit.');
  return new Stream(new MergeStage<U>('merge', this, Infinity));
}

/**
 * Works like `merge`, but has at most `limit` sources open at once.
 *
 * @curried (limit: number): <Given extends Inner<unknown>>(source: Source<Given>) => Stream<ValueOf<Given>>
 * @example
 * _([_([1, 2]), _([10, 20]), _([100])]).mergeWithLimit(2).toArray(console.log);
 * // => [ 1, 10, 2, 20, 100 ]
 */
export function mergeWithLimit<Given extends NodeReadable>(
  this: Stream<Given>,
  limit: number,
): Stream<ChunkOf<Given>>;
export function mergeWithLimit<U>(this: Stream<Inner<U>>, limit: number): Stream<U>;
export function mergeWithLimit<Given extends Inner<unknown>>(
  this: Stream<Given>,
  limit: number,
): Stream<ValueOf<Given>>;
export function mergeWithLimit<U>(this: Stream<Inner<U>>, limit: number): Stream<U> {
  check(typeof limit === 'number' && limit >= 1, 'mergeWithLimit', 'limit', 'a positive number', limit);
  return new Stream(new MergeStage<U>('mergeWithLimit', this, limit));
}

/** Goes in rounds: each asks for one item from every source that has answered since the last. */
export class MergeStage<T> extends Join<T, T> implements CallLaneOwner<T> {
  context: Context | undefined = undefined;
  readonly calling = new Set<CallLane<T>>();
  /** The lanes to ask in the next round. */
  private readonly due = new Queue<Lane<T>>();
  /** How many lanes have yet to end. */
  private opened = 0;
  /** Whether the stream of streams has been asked for an item that has yet to come. */
  private isAsking = false;
  /** While a synchronous supply is being opened ahead of a round: how many more items to take. */
  private room = 0;
  private isSupplySynchronous = true;

  constructor(
    name: string,
    source: Stream<unknown>,
    private readonly limit: number,
  ) {
    super(name, source, OPENS, Trait.Verbatim);
  }

  get nature(): Nature {
    return OPENS_STREAMS;
  }

  override value(source: unknown): void {
    const call = openCallOf(source);
    const lane = call === undefined ? new Lane<T>(this) : new CallLane(this, call);
    if (call !== undefined || this.open(lane, source)) {
      this.opened++;
      this.due.push(lane);
    }
    this.supplied();
  }

  override error(fault: Fault): void {
    this.output.fail(fault);
    this.supplied();
  }

  /** @compiled */
  override produce(): void {
    const { due, output } = this;
    if (this.isSupplySynchronous) this.openAhead();
    let left = due.length;
    if (!this.isSupplySynchronous) this.ask();
    while (left > 0) {
      // Sources that lend their values stay in the line, which is turned only when one has to be asked.
      let turn = 0;
      try {
        while (left > 0) {
          const value = (due.at(turn) as Lane<T>).borrow();
          if (isNil(value)) break;
          turn++;
          left--;
          output.send(value);
          if (turn < due.length || this.input !== undefined || !output.wantsMore()) continue;
          // Every source has lent a value, and no more are to come, so the next round is like this one.
          left = turn;
          turn = 0;
        }
      } finally {
        if (turn < due.length) for (; turn > 0; turn--) due.push(due.shift());
      }
      if (left-- > 0) due.shift().ask();
    }
    if (this.opened === 0 && this.input === undefined) output.finish();
    else if (due.length > 0) output.run();
  }

  override stall(): void {
    // Every source pauses itself after the one item that it was asked for.
  }

  received(value: T, lane: Lane<T>): void {
    this.answered(value, lane);
  }

  override failed(fault: Fault, lane: Lane<T>): void {
    this.answered(fault.survived(), lane);
  }

  closed(): void {
    this.opened--;
    if (this.isAsking && this.output.ready) this.ask();
    this.output.run();
  }

  override reveal(): void {
    for (const lane of this.calling) lane.build();
  }

  override isSpent(): boolean {
    return true;
  }

  override describe(): Description {
    return { remark: this.opened >= this.limit ? `has all ${this.limit} slots busy` : undefined };
  }

  private answered(item: T | Fault, lane: Lane<T>): void {
    lane.input?.pause();
    try {
      this.output.sendHeld(item);
    } finally {
      this.due.push(lane);
      this.output.run();
    }
  }

  private openAhead(): void {
    if (this.input === undefined) return;
    this.room = Math.max(LOOK_AHEAD - this.due.length, 1);
    this.ask();
    // The outer stream did not answer synchronously, so from now on it takes turns like any source.
    if (this.isAsking) this.isSupplySynchronous = false;
    this.room = 0;
  }

  private ask(): void {
    this.isAsking = true;
    if (this.opened < this.limit && this.input?.paused === true) this.input.resume();
  }

  private supplied(): void {
    const isFull = this.opened >= this.limit;
    if (this.room > 1) {
      this.room--;
      if (isFull) this.input?.pause();
      return;
    }
    this.isAsking = false;
    this.input?.pause();
    this.output.run();
  }
}
