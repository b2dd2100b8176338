import type { Channel } from '../core/channel';
import { Fault } from '../core/fault';

export interface Ranked<T> {
  readonly value: T;
  /** Decides between values that compare as equal. */
  readonly rank: number;
}

/** A binary heap. Where `compare` throws, the two count as equal, and the error goes to `output`. */
export class Heap<T> {
  readonly entries: Ranked<T>[] = [];
  /** True while `compare` runs. The entries are then out of place, and none may be taken. */
  isComparing = false;
  private thrown: Fault | undefined = undefined;

  constructor(
    private readonly compare: (a: T, b: T) => number,
    private readonly output: Channel,
  ) {}

  /** Fills an empty heap with the `entries` of another. */
  restore(entries: Ranked<T>[]): void {
    for (const entry of entries) this.entries.push(entry);
  }

  push(entry: Ranked<T>): void {
    const { entries } = this;
    let index = entries.length;
    while (index > 0) {
      const parent = (index - 1) >> 1;
      if (!this.isBefore(entry, entries[parent] as Ranked<T>)) break;
      entries[index] = entries[parent] as Ranked<T>;
      index = parent;
    }
    entries[index] = entry;
    this.report();
  }

  /** Takes the least entry. The heap must not be empty. */
  pop(): Ranked<T> {
    const { entries } = this;
    const least = entries[0] as Ranked<T>;
    const last = entries.pop() as Ranked<T>;
    let index = 0;
    for (let child = 1; child < entries.length; child = 2 * index + 1) {
      const right = entries[child + 1];
      if (right !== undefined && this.isBefore(right, entries[child] as Ranked<T>)) child++;
      if (!this.isBefore(entries[child] as Ranked<T>, last)) break;
      entries[index] = entries[child] as Ranked<T>;
      index = child;
    }
    if (entries.length > 0) entries[index] = last;
    this.report();
    return least;
  }

  private isBefore(a: Ranked<T>, b: Ranked<T>): boolean {
    const { compare } = this;
    let order = 0;
    this.isComparing = true;
    try {
      order = compare(a.value, b.value);
    } catch (error) {
      this.thrown ??= new Fault(error, { value: [a.value, b.value] });
    }
    this.isComparing = false;
    return (order || a.rank - b.rank) < 0;
  }

  /** Only once the heap is whole again, since a consumer may do anything. */
  private report(): void {
    const { thrown } = this;
    this.thrown = undefined;
    if (thrown !== undefined) this.output.fail(thrown);
  }
}
