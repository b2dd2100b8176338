import { Transform } from '../../core/stage';
import { sendOrFinish } from '../../stages/scripted';
import type { Single } from '../../stream/marked';
import { Stream } from '../../stream/stream';
import { type OnlyUnnamed, setOwn } from '../../support/guards';

type Reducer<Memo, T> = (memo: Memo, value: T) => Memo;

/** The memo of a reduction that starts from its first value. */
const NOTHING = Symbol('nothing');

/**
 * Folds the values into one, given at the end. Errors pass; if `reducer` throws, the stream gives
 * that error and ends. The arguments may come in either order unless `initial` is a function.
 *
 * @example
 * _([1, 2, 3]).reduce(0, (sum, n) => sum + n).toArray(console.log);
 * // => [ 6 ]
 */
export function reduce<T, Memo>(
  this: Stream<T>,
  initial: Memo,
  reducer: (memo: Memo, value: T) => Memo,
): Single<Memo>;
export function reduce<T, Memo>(
  this: Stream<T>,
  reducer: (memo: Memo, value: T) => Memo,
  initial: Memo,
): Single<Memo>;
export function reduce<T>(this: Stream<T>, first: unknown, second: unknown): Stream<unknown> {
  return new Stream(new ReduceStage('reduce', this, ...inOrder<T>(first, second)));
}

/**
 * As `reduce`, starting from the first value. Gives nothing for an empty stream.
 *
 * @example
 * _([3, 9, 4]).reduce1((a, b) => Math.max(a, b)).toArray(console.log);
 * // => [ 9 ]
 */
export function reduce1<T>(this: Stream<T>, reducer: (memo: T, value: T) => T): Stream<T>;
export function reduce1<T, Memo>(this: Stream<T>, reducer: (memo: Memo | T, value: T) => Memo): Stream<Memo>;
export function reduce1<T>(this: Stream<T>, reducer: Reducer<T, T>): Stream<unknown> {
  return new Stream(new ReduceStage('reduce1', this, NOTHING, fromFirst(reducer)));
}

/**
 * As `reduce`, but gives `initial` and then every intermediate result.
 *
 * @example
 * _([1, 2, 3]).scan(0, (sum, n) => sum + n).toArray(console.log);
 * // => [ 0, 1, 3, 6 ]
 */
export function scan<T, Memo>(
  this: Stream<T>,
  initial: Memo,
  reducer: (memo: Memo, value: T) => Memo,
): Stream<Memo>;
export function scan<T, Memo>(
  this: Stream<T>,
  reducer: (memo: Memo, value: T) => Memo,
  initial: Memo,
): Stream<Memo>;
export function scan<T>(this: Stream<T>, first: unknown, second: unknown): Stream<unknown> {
  const stage = new ScanStage('scan', this, ...inOrder<T>(first, second));
  sendOrFinish(stage.output, stage.box.memo);
  return new Stream(stage);
}

/**
 * As `scan`, starting from the first value.
 *
 * @example
 * _([1, 2, 3]).scan1((sum, n) => sum + n).toArray(console.log);
 * // => [ 1, 3, 6 ]
 */
export function scan1<T>(this: Stream<T>, reducer: (memo: T, value: T) => T): Stream<T>;
export function scan1<T, Memo>(this: Stream<T>, reducer: (memo: Memo | T, value: T) => Memo): Stream<Memo>;
export function scan1<T>(this: Stream<T>, reducer: Reducer<T, T>): Stream<unknown> {
  return new Stream(new ScanStage('scan1', this, NOTHING, fromFirst(reducer)));
}

/**
 * Gives one array of all the values, and so holds them all. Errors pass.
 *
 * @example
 * _([1, 2, 3]).collect().toArray(console.log);
 * // => [ [ 1, 2, 3 ] ]
 */
export function collect<T>(this: Stream<T>): Single<T[]> {
  return reduced('collect', this, [] as T[], gather);
}

/**
 * Gives the last value, if there is one.
 *
 * @example
 * _([1, 2, 3]).last().toArray(console.log);
 * // => [ 3 ]
 */
export function last<T>(this: Stream<T>): Stream<T> {
  return reduced('last', this, NOTHING as T, (_memo, value) => value);
}

/**
 * Gives one object with an array of values for each key. `key` is a function or a property name; if
 * it throws, the stream gives that error and ends. Holds every value.
 *
 * @example
 * _(['ant', 'bee', 'asp']).group((word) => word.charAt(0)).toArray(console.log);
 * // => [ { a: [ 'ant', 'asp' ], b: [ 'bee' ] } ]
 */
export function group<T>(
  this: Stream<T>,
  key: ((value: T) => unknown) | (keyof T & string),
): Stream<Record<string, T[]>>;
export function group<T, Key extends string>(
  this: Stream<T>,
  key: OnlyUnnamed<Key>,
): Stream<Record<string, T[]>>;
export function group<T>(
  this: Stream<T>,
  key: ((value: T) => unknown) | string,
): Stream<Record<string, T[]>> {
  const keyOf = typeof key === 'string' ? (value: T) => value[key as keyof T] : key;
  return reduced<T, Record<PropertyKey, T[]>>('group', this, {}, (groups, value) => {
    const found = keyOf(value);
    const name = typeof found === 'symbol' ? found : String(found);
    if (Object.hasOwn(groups, name)) groups[name]?.push(value);
    else setOwn(groups, name, [value]);
    return groups;
  });
}

/** `reduce`, under another operator's name. */
export function reduced<T, Memo>(
  name: string,
  source: Stream<T>,
  initial: Memo,
  reducer: Reducer<Memo, T>,
): Stream<Memo> {
  return new Stream(new ReduceStage(name, source, initial, reducer));
}

function gather<T>(values: T[], value: T): T[] {
  values.push(value);
  return values;
}

function inOrder<T>(first: unknown, second: unknown): [initial: unknown, reducer: Reducer<unknown, T>] {
  const isSwapped = typeof first === 'function' && typeof second !== 'function';
  return isSwapped ? [second, first as Reducer<unknown, T>] : [first, second as Reducer<unknown, T>];
}

function fromFirst<T>(reducer: Reducer<T, T>): Reducer<unknown, T> {
  return (memo, value) => (memo === NOTHING ? value : reducer(memo as T, value));
}

export class Fold<T, Memo> extends Transform<T, Memo> {
  /** Holds the result so far. It may be swapped for another box at any call. */
  box: { memo: Memo };

  constructor(
    name: string,
    source: Stream<T>,
    memo: Memo,
    readonly callback: Reducer<Memo, T>,
  ) {
    super(name, source, 'passive');
    this.box = { memo };
  }

  /** Says whether the value was taken in; if not, the stream has ended with the reducer's error. */
  protected step(value: T): boolean {
    const { callback } = this;
    try {
      const memo = callback(this.box.memo, value);
      this.box.memo = memo;
      return true;
    } catch (error) {
      this.output.finishWith(error);
      return false;
    }
  }
}

export class ReduceStage<T, Memo> extends Fold<T, Memo> {
  override value(value: T): void {
    this.step(value);
  }

  override flush(): void {
    const { memo } = this.box;
    this.box = { memo: NOTHING as Memo };
    if (memo !== NOTHING) sendOrFinish(this.output, memo);
  }
}

export class ScanStage<T, Memo> extends Fold<T, Memo> {
  override value(value: T): void {
    if (this.step(value)) sendOrFinish(this.output, this.box.memo);
  }
}
