import { Stage, Transform } from '../../core/stage';
import { abandonWaiting } from '../../stages/forwarder';
import { Stream } from '../../stream/stream';

/**
 * Gives the values from index `start` up to, but not including, `end`, and reads no further. Errors
 * pass and do not count.
 *
 * @twin 2
 * @example
 * _(['a', 'b', 'c', 'd']).slice(1, 3).toArray(console.log);
 * // => [ 'b', 'c' ]
 */
export function slice<T>(this: Stream<T>, start?: number, end?: number): Stream<T> {
  return sliced('slice', this, start, end);
}

/**
 * Gives the first `count` values, and reads no further. The source's resources are closed a turn
 * later, unless something has begun to read the rest.
 *
 * @example
 * _([1, 2, 3]).take(2).toArray(console.log);
 * // => [ 1, 2 ]
 */
export function take<T>(this: Stream<T>, count: number): Stream<T> {
  return sliced('take', this, 0, count);
}

/**
 * Skips the first `count` values.
 *
 * @example
 * _([1, 2, 3]).drop(2).toArray(console.log);
 * // => [ 3 ]
 */
export function drop<T>(this: Stream<T>, count: number): Stream<T> {
  return sliced('drop', this, count, Infinity);
}

/**
 * Gives the first value, and reads no further.
 *
 * @example
 * _([1, 2, 3]).head().toArray(console.log);
 * // => [ 1 ]
 */
export function head<T>(this: Stream<T>): Stream<T> {
  return sliced('head', this, 0, 1);
}

/** `slice`, under another operator's name. A bound that is no number counts as not given. */
export function sliced<T>(name: string, source: Stream<T>, start: unknown, end: unknown): Stream<T> {
  const from = typeof start === 'number' ? Math.max(start, 0) : 0;
  const to = typeof end === 'number' ? end : Infinity;
  if (from === 0 && to === Infinity) return source;
  if (from < to) return new Stream(new SliceStage(name, source, from, to));
  const nothing = new Stage<T>(name);
  nothing.output.finish();
  abandonWaiting(source, nothing);
  return new Stream(nothing);
}

export class SliceStage<T> extends Transform<T> {
  private index = 0;

  constructor(
    name: string,
    source: Stream<T>,
    private readonly from: number,
    private readonly to: number,
  ) {
    super(name, source, 'passive');
  }

  override value(value: T): void {
    try {
      if (this.index++ >= this.from) this.output.send(value);
    } finally {
      if (this.index >= this.to) this.output.finish();
    }
  }
}
