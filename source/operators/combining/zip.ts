import type { Channel } from '../../core/channel';
import type { Sink } from '../../core/protocol';
import { from, of } from '../../sources/simple';
import { toStream } from '../../sources/to-stream';
import type { Inner, Source } from '../../sources/types';
import { Join } from '../../stages/join';
import { Stream } from '../../stream/stream';

/**
 * Pairs this stream's values with those of `other`, until either ends. Errors pass.
 *
 * @example
 * _(['a', 'b', 'c']).zip([1, 2]).toArray(console.log);
 * // => [ [ 'a', 1 ], [ 'b', 2 ] ]
 */
export function zip<T, U>(this: Stream<T>, other: Source<U>): Stream<[T, U]> {
  return zipped('zip', from([this, toStream(other)])) as Stream<[T, U]>;
}

/**
 * As `zip`, with any number of other sources.
 *
 * @example
 * _([1, 2]).zipAll([[3, 4], [5, 6]]).toArray(console.log);
 * // => [ [ 1, 3, 5 ], [ 2, 4, 6 ] ]
 */
export function zipAll<T, U>(this: Stream<T>, others: Source<Source<U>>): Stream<(T | U)[]> {
  return zipped('zipAll', of<Stream<T | U>>(this).concat(toStream(others).map(toStream)));
}

/**
 * Reads all the inner sources first, then gives an array with one value of each, until one ends.
 *
 * @example
 * _([_([1, 2]), _([3, 4])]).zipAll0().toArray(console.log);
 * // => [ [ 1, 3 ], [ 2, 4 ] ]
 */
export function zipAll0<U>(this: Stream<Inner<U>>): Stream<U[]> {
  return zipped('zipAll0', this);
}

function zipped<T>(name: string, sources: Stream<unknown>): Stream<T[]> {
  return new Stream(new ZipStage<T>(name, sources));
}

class ZipStage<T> extends Join<T[], Lane<T>> {
  private readonly all: Lane<T>[] = [];
  private row: T[] = [];
  private missing = 0;

  override value(item: unknown): void {
    const lane = new Lane(this, this.output, this.all.length);
    if (this.open(item, lane)) this.missing = this.all.push(lane);
  }

  override end(): void {
    if (this.all.length === 0) this.output.finish();
    else this.output.run();
  }

  override produce(): void {
    const { output, row } = this;
    if (this.input !== undefined) {
      this.input.resume();
      return;
    }
    for (const lane of this.all) {
      if (this.row !== row || !output.ready) return;
      if (lane.row !== row) lane.input?.resume();
    }
  }

  override stall(): void {
    super.stall();
    for (const lane of this.all) lane.input?.pause();
  }

  fill(lane: Lane<T>, value: T): void {
    const { row } = this;
    row[lane.index] = value;
    lane.row = row;
    if (--this.missing > 0) return;
    this.row = [];
    this.missing = this.all.length;
    this.output.send(row);
    this.output.run();
  }

  protected lanes(): Iterable<Lane<T>> {
    return this.all;
  }
}

class Lane<T> implements Sink<T> {
  input: Channel<T> | undefined = undefined;
  /** The last row that this lane has filled. */
  row: T[] | undefined = undefined;

  constructor(
    private readonly stage: ZipStage<T>,
    readonly output: Channel<T[]>,
    readonly index: number,
  ) {}

  value(value: T): void {
    this.input?.pause();
    this.stage.fill(this, value);
  }

  error(error: unknown): void {
    this.output.fail(error);
  }

  end(): void {
    this.output.finish();
  }
}
