import { Trait } from '../../core/flag';
import { type Inquiry, type Nature, OPENS_STREAMS, STATELESS, type Wait } from '../../core/nature';
import { Transform } from '../../core/stage';
import { OPENS } from '../../sources/inner';
import type { Inner } from '../../sources/types';
import { Gather } from '../../stages/gather';
import { Heap, type Ranked } from '../../stages/heap';
import type { Lane } from '../../stages/lane';
import { Stream } from '../../stream/stream';
import { checkCount, checkFunction } from '../../support/arguments';

/**
 * Merges a stream of sorted sources into one sorted stream.
 *
 * - Each source must be sorted by `compare`. Equal values come in the order of their sources.
 * - It opens all the sources first, and holds one value of each. With k sources, each value takes O(log k)
 *   comparisons.
 * - If `compare` throws, the error is emitted and no value is lost.
 *
 * @example
 * _([[1, 4, 5], [2, 3, 6]]).mergeSorted((a, b) => a - b).toArray(console.log);
 * // => [ 1, 2, 3, 4, 5, 6 ]
 */
export function mergeSorted<U>(this: Stream<Inner<U>>, compare: (a: U, b: U) => number): Stream<U> {
  checkFunction('mergeSorted', 'compare', compare);
  return new Stream(new MergeSortedStage(this, compare));
}

/**
 * Sorts a nearly sorted stream, in which no value comes more than `count` places late.
 *
 * It holds `count` values. A value that comes later than that is emitted out of order. Equal values keep
 * their order, and errors pass at once.
 *
 * @example
 * _([2, 1, 4, 3, 5]).sortWithin(1, (a, b) => a - b).toArray(console.log);
 * // => [ 1, 2, 3, 4, 5 ]
 */
export function sortWithin<T>(this: Stream<T>, count: number, compare: (a: T, b: T) => number): Stream<T> {
  checkCount('sortWithin', 'count', count);
  checkFunction('sortWithin', 'compare', compare);
  return new Stream(new SortWithinStage(this, count, compare));
}

class MergeSortedStage<T> extends Gather<T, T> {
  private readonly heap: Heap<T>;
  /** The values that have yet to go on the heap, which only `step` touches. */
  private readonly arrived: Ranked<T>[] = [];

  constructor(source: Stream<unknown>, compare: (a: T, b: T) => number) {
    super('mergeSorted', source, OPENS);
    this.heap = new Heap(compare, this.output);
  }

  get nature(): Nature {
    return { ...OPENS_STREAMS, holds: this.untilClear.bind(this), remembers: 'hidden' };
  }

  protected gathered(value: T, { index }: Lane<T>): void {
    this.arrived.push({ value, rank: index });
  }

  protected step(): boolean {
    const { arrived, heap, lanes, output } = this;
    const open = lanes.length - this.ended;
    if (arrived.length > 0) {
      heap.push(arrived.pop() as Ranked<T>);
    } else if (open === 0) {
      output.finish();
    } else if (heap.entries.length === open) {
      const { rank, value } = heap.pop();
      this.due.push(lanes[rank] as Lane<T>);
      output.send(value);
    } else {
      return false;
    }
    return true;
  }

  private *untilClear(inquiry: Inquiry): Wait {
    const isHeld = (entry: Ranked<T>): boolean =>
      this.arrived.includes(entry) || this.heap.entries.includes(entry);
    const fed = [...this.arrived, ...this.heap.entries].filter(({ rank }) =>
      inquiry.isFed(this.lanes[rank]?.input),
    );
    for (const entry of fed) while (isHeld(entry)) yield;
  }
}

class SortWithinStage<T> extends Transform<T> {
  private readonly heap: Heap<T>;
  private index = 0;

  constructor(
    source: Stream<T>,
    private readonly count: number,
    compare: (a: T, b: T) => number,
  ) {
    super('sortWithin', source, Trait.Passive | Trait.Verbatim | Trait.Salvages);
    this.output.keep(this);
    this.heap = new Heap(compare, this.output);
  }

  get nature(): Nature {
    const restore = ([entries, index]: [Ranked<T>[], number]): void => {
      this.heap.restore(entries);
      this.index = index;
    };
    return {
      ...STATELESS,
      holds: 'state',
      remembers: { save: () => [this.heap.entries, this.index], restore },
    };
  }

  override value(value: T): void {
    this.heap.push({ value, rank: this.index++ });
    this.output.guard(value);
    this.sendDownTo(this.count);
  }

  override flush(): void {
    // `destroy` flushes too, and `compare` may call it.
    if (!this.heap.isComparing) this.sendDownTo(0);
  }

  *[Symbol.iterator](): Generator {
    for (const { value } of this.heap.entries) yield value;
  }

  private sendDownTo(count: number): void {
    const { heap, output } = this;
    while (heap.entries.length > count) output.send(heap.pop().value);
  }
}
