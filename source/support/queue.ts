const SMALL = 4;
const WORTH_SHRINKING = 1024;

/** A first-in, first-out ring with O(1) operations, which lets go of what it hands out. */
export class Queue<T> {
  length = 0;
  private head = 0;
  /** How many items have left from the front, less those that were put back. */
  shifted = 0;
  private slots = new Array<T | undefined>(SMALL);

  push(item: T): void {
    if (this.length === this.slots.length) this.grow();
    this.slots[this.slot(this.length++)] = item;
  }

  unshift(item: T): void {
    if (this.length === this.slots.length) this.grow();
    this.head = this.slot(-1);
    this.shifted--;
    this.slots[this.head] = item;
    this.length++;
  }

  /** Takes the oldest item. The queue must not be empty. */
  shift(): T {
    const slot = this.head;
    this.head = this.slot(1);
    this.shifted++;
    return this.take(slot);
  }

  /** Takes the newest item. The queue must not be empty. */
  pop(): T {
    return this.take(this.slot(this.length - 1));
  }

  clear(): void {
    while (this.length > 0) this.shift();
  }

  /** The item at that distance from the oldest, or `undefined`. */
  at(index: number): T | undefined {
    return index < this.length ? this.slots[this.slot(index)] : undefined;
  }

  *[Symbol.iterator](): Generator<T, void> {
    for (let index = 0; index < this.length; index++) yield this.at(index) as T;
  }

  /** Takes the items one by one, those that are added meanwhile included. */
  *drain(): Generator<T, void> {
    while (this.length > 0) yield this.shift();
  }

  private slot(index: number): number {
    return (this.head + index) & (this.slots.length - 1);
  }

  private take(slot: number): T {
    const item = this.slots[slot] as T;
    this.slots[slot] = undefined;
    if (--this.length === 0 && this.slots.length > WORTH_SHRINKING) {
      this.slots = new Array<T | undefined>(SMALL);
      this.head = 0;
    }
    return item;
  }

  private grow(): void {
    const slots = new Array<T | undefined>(this.length * 2);
    for (let index = 0; index < this.length; index++) slots[index] = this.slots[this.slot(index)];
    this.slots = slots;
    this.head = 0;
  }
}

/** Yields until the items that are in the queue now have been shifted. */
export function* untilShifted(queue: Queue<unknown>): Generator<undefined, void, undefined> {
  const target = queue.shifted + queue.length;
  while (queue.shifted < target) yield;
}
