import type { Channel } from '../../core/channel';
import type { Fault } from '../../core/fault';
import { type Nature, OUT_OF_SIGHT } from '../../core/nature';
import { isNil, nil } from '../../core/nil';
import { OPENS } from '../../sources/inner';
import { from, of } from '../../sources/simple';
import { toStream } from '../../sources/to-stream';
import type { Inner, Source } from '../../sources/types';
import { Join } from '../../stages/join';
import { Lane } from '../../stages/lane';
import { mapped } from '../../stages/steps';
import { Outlet } from '../../stream/hub';
import { Stream } from '../../stream/stream';
import { concatenated } from './concat';

/**
 * Pairs each value with the next value of `other`, until either stream ends.
 *
 * @example
 * _(['a', 'b', 'c']).zip([1, 2]).toArray(console.log);
 * // => [ [ 'a', 1 ], [ 'b', 2 ] ]
 */
export function zip<T, U>(this: Stream<T>, other: Source<U>): Stream<[T, U]> {
  return zipped('zip', from([this, toStream(other)])) as Stream<[T, U]>;
}

/**
 * Works like `zip`, with any number of other sources.
 *
 * @example
 * _([1, 2]).zipAll([[3, 4], [5, 6]]).toArray(console.log);
 * // => [ [ 1, 3, 5 ], [ 2, 4, 6 ] ]
 */
export function zipAll<T, U>(this: Stream<T>, others: Source<Source<U>>): Stream<(T | U)[]> {
  return zipped(
    'zipAll',
    concatenated<unknown>('concat', of(this), mapped('map', toStream(others), toStream)),
  );
}

/**
 * Zips a stream of sources, and emits arrays that have one value from each.
 *
 * It first reads the whole list of sources, and ends when any of them ends.
 *
 * @example
 * _([_([1, 2]), _([3, 4])]).zipAll0().toArray(console.log);
 * // => [ [ 1, 3 ], [ 2, 4 ] ]
 */
export function zipAll0<U>(this: Stream<Inner<U>>): Stream<U[]> {
  return zipped('zipAll0', this);
}

function zipped<T>(name: string, sources: Stream<unknown>): Stream<T[]> {
  return new Stream(new ZipStage<T>(name, sources, OPENS));
}

/** Has the nearest streams with an observer or an `end` listener, at or behind `side`, look for their end. */
function lookAheadOf(side: Channel): void {
  const channels = new Set([side]);
  for (const channel of channels) {
    const { producer } = channel;
    if (producer instanceof Outlet && producer.hub.lookAhead()) continue;
    for (const input of channel.inputs()) channels.add(input);
  }
}

export class ZipStage<T> extends Join<T, T[]> {
  private readonly lanes: Lane<T>[] = [];
  private row: T[] = [];
  /** For each lane, the number of the last row that it has filled. */
  private readonly filled: number[] = [];
  private rowNumber = 1;
  private missing = 0;

  get nature(): Nature {
    return { ...OUT_OF_SIGHT, fedBy: 'streams' };
  }

  override value(source: unknown): void {
    const lane = new Lane(this, this.lanes.length);
    if (!this.open(lane, source)) return;
    this.filled.push(0);
    this.missing = this.lanes.push(lane);
  }

  override end(): void {
    this.row = new Array<T>(this.lanes.length);
    if (this.lanes.length === 0) this.output.finish();
    else this.output.run();
  }

  /** @compiled */
  override produce(): void {
    const { output } = this;
    if (this.input !== undefined) {
      this.input.resume();
      return;
    }
    while (output.wantsMore()) {
      const row = this.borrowPair() ?? this.completeRow();
      if (row === undefined) return;
      output.send(row);
    }
  }

  override stall(): void {
    super.stall();
    for (const lane of this.lanes) lane.input?.pause();
  }

  received(value: T, { index, input }: Lane<T>): void {
    input?.pause();
    this.fill(index, value);
    if (this.missing > 0) return;
    // At once, so that the row comes before the side's observers hear of the value, as in Highland.
    this.output.send(this.takeRow());
    this.output.run();
  }

  /** A side that is cut short ends the whole, so its error stays fatal. */
  override failed(fault: Fault): void {
    this.output.fail(fault);
  }

  /** Sides of the same length end together, and nothing else would read the end of the others. */
  closed(): void {
    for (const { index, input } of this.lanes)
      if (input !== undefined && this.filled[index] !== this.rowNumber) lookAheadOf(input);
    this.output.finish();
  }

  /**
   * Two sources that lend their values need no record of a part-filled row.
   *
   * @compiled
   */
  private borrowPair(): T[] | undefined {
    const { lanes } = this;
    if (lanes.length !== 2 || this.missing !== 2) return undefined;
    const first = (lanes[0] as Lane<T>).borrow();
    if (isNil(first)) return undefined;
    // Making the first value may have made the other side answer.
    const second = (this.missing as number) === 2 ? (lanes[1] as Lane<T>).borrow() : nil;
    if (!isNil(second)) return [first, second];
    this.fill(0, first);
    return undefined;
  }

  /**
   * Asks the lanes that have yet to answer, and gives the row if they all do at once.
   *
   * @compiled
   */
  private completeRow(): T[] | undefined {
    const { filled, lanes, rowNumber } = this;
    for (let index = 0; index < lanes.length && this.missing > 0; index++) {
      if (filled[index] === rowNumber) continue;
      const lane = lanes[index] as Lane<T>;
      const value = lane.borrow();
      if (isNil(value)) lane.input?.resume();
      else this.fill(index, value);
      if (!this.output.ready || this.rowNumber !== rowNumber) return undefined;
    }
    return this.missing > 0 ? undefined : this.takeRow();
  }

  private takeRow(): T[] {
    const { lanes, row } = this;
    this.row = new Array<T>(lanes.length);
    this.rowNumber++;
    this.missing = lanes.length;
    return row;
  }

  private fill(index: number, value: T): void {
    this.row[index] = value;
    this.filled[index] = this.rowNumber;
    this.missing--;
  }
}
