import type { Channel } from '../../core/channel';
import { isNil } from '../../core/nil';
import type { Sink } from '../../core/protocol';
import { ArraySource } from '../../sources/array';
import type { ChunkOf, Inner, NodeReadable } from '../../sources/types';
import { Join } from '../../stages/join';
import { Stream } from '../../stream/stream';
import { check } from '../../support/arguments';
import { Queue } from '../../support/queue';

/** How many synchronous sources are opened to take turns before any of them is read. */
const LOOK_AHEAD = 1024;

const NO_ARRAYS: readonly never[] = [];

/**
 * Reads all inner sources at once, and gives their items as they come. Synchronous sources take
 * turns, up to 1,024 at a time. While the reader is stalled, each source gives at most one item.
 * Sources that wait are opened without bound; see `mergeWithLimit`.
 *
 * @example
 * _([_([1, 2]), _([10, 20])]).merge().toArray(console.log);
 * // => [ 1, 10, 2, 20 ]
 */
export function merge<Given extends NodeReadable>(this: Stream<Given>): Stream<ChunkOf<Given>>;
export function merge<U>(this: Stream<Inner<U>>): Stream<U>;
export function merge<U>(this: Stream<Inner<U>>): Stream<U> {
  return new Stream(new MergeStage<U>('merge', this, Infinity));
}

/**
 * As `merge`, with at most `limit` inner sources open at once.
 *
 * @example
 * _([_([1, 2]), _([10, 20]), _([100])]).mergeWithLimit(2).toArray(console.log);
 * // => [ 1, 10, 2, 20, 100 ]
 */
export function mergeWithLimit<Given extends NodeReadable>(
  this: Stream<Given>,
  limit: number,
): Stream<ChunkOf<Given>>;
export function mergeWithLimit<U>(this: Stream<Inner<U>>, limit: number): Stream<U>;
export function mergeWithLimit<U>(this: Stream<Inner<U>>, limit: number): Stream<U> {
  check(typeof limit === 'number' && limit >= 1, 'mergeWithLimit', 'limit', 'a positive number', limit);
  return new Stream(new MergeStage<U>('mergeWithLimit', this, limit));
}

/** Goes in rounds: each asks for one item from every source that has answered since the last. */
class MergeStage<T> extends Join<T, Lane<T>> {
  /** The lanes to ask in the next round. */
  private readonly due = new Queue<Lane<T>>();
  private readonly opened = new Set<Lane<T>>();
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
    super(name, source);
  }

  override value(item: unknown): void {
    const lane = new Lane<T>(this, this.output);
    if (this.open(item, lane)) {
      if (lane.input?.producer instanceof ArraySource) lane.array = lane.input.producer;
      this.opened.add(lane);
      this.due.push(lane);
    }
    this.supplied();
  }

  override error(error: unknown): void {
    this.output.fail(error);
    this.supplied();
  }

  override end(): void {
    this.output.run();
  }

  override produce(): void {
    if (this.isSupplySynchronous) this.openAhead();
    const { due, output } = this;
    let left = due.length;
    if (!this.isSupplySynchronous) this.ask();
    let hasLent = false;
    for (let startsRound = true; left > 0; startsRound = false) {
      const lent = this.lendInTurn(left, startsRound);
      hasLent ||= lent > 0;
      left -= lent;
      if (left-- > 0) due.shift().input?.resume();
    }
    if (hasLent) output.run();
    else if (this.input === undefined && this.opened.size === 0) output.finish();
  }

  override stall(): void {
    // Every source pauses itself after the one item that it was asked for.
  }

  /** A lane has given its item. */
  answered(lane: Lane<T>): void {
    this.due.push(lane);
    this.output.run();
  }

  closed(lane: Lane<T>): void {
    this.opened.delete(lane);
    if (this.isAsking && this.output.ready) this.ask();
    this.output.run();
  }

  override remark(): string | undefined {
    return this.opened.size >= this.limit ? `has all ${this.limit} slots busy` : undefined;
  }

  protected override get pools(): boolean {
    return true;
  }

  protected lanes(): Iterable<Lane<T>> {
    return this.opened;
  }

  /** Takes an item straight from each array at the front of the line, up to `most`, and says how many. */
  private lendInTurn(most: number, startsRound: boolean): number {
    const { due, output } = this;
    const round = { cursors: startsRound ? this.loneArrays() : NO_ARRAYS, turn: 0 };
    try {
      if (round.cursors.length > 0) output.rush(round);
      while (round.turn < most) {
        const lane = due.at(round.turn) as Lane<T>;
        if (lane.array === undefined) break;
        const item = lane.array.lend(lane);
        if (isNil(item)) break;
        round.turn++;
        output.send(item);
      }
    } finally {
      // When all have had a turn, the line is as it was.
      for (let moves = round.turn % due.length; moves > 0; moves--) due.push(due.shift());
    }
    return round.turn;
  }

  /** The sources, if all are arrays and there are no more to open, so that one round is like the next. */
  private loneArrays(): readonly ArraySource<T>[] {
    const { due, input, opened, output } = this;
    if (output.shortcut === undefined || input !== undefined || opened.size !== due.length) return NO_ARRAYS;
    const arrays = [];
    for (const { array, input: channel } of due) {
      if (array === undefined || array.output !== channel) return NO_ARRAYS;
      arrays.push(array);
    }
    return arrays;
  }

  private openAhead(): void {
    this.room = Math.max(LOOK_AHEAD - this.due.length, 1);
    this.ask();
    // The supply stopped before it was stopped, so from now on it takes turns like any source.
    if (this.isAsking) this.isSupplySynchronous = false;
    this.room = 0;
  }

  private ask(): void {
    this.isAsking = true;
    if (this.opened.size < this.limit && this.input?.paused === true) this.input.resume();
  }

  private supplied(): void {
    const isFull = this.opened.size >= this.limit;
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

class Lane<T> implements Sink<T> {
  input: Channel<T> | undefined = undefined;
  array: ArraySource<T> | undefined = undefined;

  constructor(
    private readonly stage: MergeStage<T>,
    readonly output: Channel<T>,
  ) {}

  value(value: T): void {
    this.input?.pause();
    try {
      this.output.send(value);
    } finally {
      this.stage.answered(this);
    }
  }

  error(error: unknown): void {
    this.input?.pause();
    try {
      this.output.fail(error);
    } finally {
      this.stage.answered(this);
    }
  }

  end(): void {
    this.stage.closed(this);
  }
}
