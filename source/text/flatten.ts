const NOTHING: Iterator<never> = [][Symbol.iterator]();

/** As a generator that has a `yield*` for each batch, which would be resumed once more for every item. */
export class Flattened<T> implements IterableIterator<T> {
  private batch: Iterator<T> = NOTHING;

  constructor(private readonly batches: Iterator<Iterable<T>>) {}

  [Symbol.iterator](): this {
    return this;
  }

  next(): IteratorResult<T> {
    for (;;) {
      const item = this.batch.next();
      if (item.done !== true) return item;
      const next = this.batches.next();
      if (next.done === true) return item;
      this.batch = next.value[Symbol.iterator]();
    }
  }
}
