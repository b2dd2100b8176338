import { Transform } from '../../core/stage';
import { sendOrFinish } from '../../stages/scripted';
import { Stream } from '../../stream/stream';
import { checkCount, checkFunction } from '../../support/arguments';
import { mapped } from './map';

/**
 * Gives `value` before the first of this stream's items.
 *
 * @example
 * _([2, 3]).prepend(1).toArray(console.log);
 * // => [ 1, 2, 3 ]
 */
export function prepend<T, U = T>(this: Stream<T>, value: U): Stream<T | U> {
  const stage = new Transform<T, T | U>('prepend', this);
  sendOrFinish(stage.output, value);
  return new Stream(stage);
}

/**
 * Gives each value as `[index, value]`, counting from 0. Errors pass and do not count.
 *
 * @example
 * _(['a', 'b']).withIndex().toArray(console.log);
 * // => [ [ 0, 'a' ], [ 1, 'b' ] ]
 */
export function withIndex<T>(this: Stream<T>): Stream<[index: number, value: T]> {
  let index = 0;
  return mapped('withIndex', this, (value): [number, T] => [index++, value]);
}

/**
 * Holds the first `count` values, or all if there are fewer, and shows them to `inspect` as an array.
 * Then gives them and the rest. Errors pass at once.
 *
 * @example
 * _([1, 2, 3]).peek(2, (first) => console.log('begins', first)).toArray(console.log);
 * // => begins [ 1, 2 ]
 * // => [ 1, 2, 3 ]
 */
export function peek<T>(this: Stream<T>, count: number, inspect: (first: T[]) => unknown): Stream<T> {
  checkCount('peek', 'count', count);
  checkFunction('peek', 'inspect', inspect);
  return new Stream(new PeekStage(this, count, inspect));
}

class PeekStage<T> extends Transform<T> {
  private first: T[] | undefined = [];

  constructor(
    source: Stream<T>,
    private readonly count: number,
    private readonly inspect: (first: T[]) => unknown,
  ) {
    super('peek', source);
  }

  override value(value: T): void {
    if (this.first === undefined) this.output.send(value);
    else if (this.first.push(value) === this.count) this.flush();
  }

  override flush(): void {
    const { first, inspect, output } = this;
    if (first === undefined) return;
    this.first = undefined;
    try {
      inspect(first.slice());
    } catch (error) {
      output.fail(error);
    }
    for (const value of first) output.send(value);
  }

  override waitingItems(): Iterable<unknown> {
    return this.first ?? [];
  }
}
