import { isDeepStrictEqual } from 'node:util';
import { Fault } from '../core/fault';
import type { Copier } from './copier';

/** Stands among a backend's results for an item that failed. */
export class Failed {
  constructor(
    readonly errorFor: (value: unknown) => unknown,
    readonly attempts = 1,
  ) {}
}

/** Items that travel together, and the errors that keep their places among them. */
export class Batch<C extends Copier> {
  /** The source's values, and a `Fault` for each of its errors. Once back, the same for the results. */
  entries: unknown[] = [];
  /** A copy of each value, as it was when it was handed over. */
  items: unknown[] = [];
  readonly copier: C;
  /** A batch waits only as the rest of one that was cut short. */
  state: 'filling' | 'waiting' | 'out' | 'back' = 'filling';
  /** How many of the results have been sent. */
  sent = 0;
  /** The backend broke on this batch, so the stream ends after it. */
  isLast = false;
  private lastBytes = 0;

  constructor(
    private readonly newCopier: () => C,
    /** Its place among the batches as they were filled. The parts of one that is cut share it. */
    readonly place = 0,
  ) {
    this.copier = newCopier();
  }

  /** Whether it has fewer than `size` entries, and one more like the last would fit in `bytes`. */
  hasRoom(size: number, bytes: number): boolean {
    return this.entries.length < size && this.copier.bytes + this.lastBytes <= bytes;
  }

  addValue(value: unknown, item = value): void {
    const { bytes } = this.copier;
    try {
      this.items.push(this.copier.copy(item));
      this.entries.push(value);
    } catch (error) {
      this.addError(new Fault(error, { value }));
    }
    this.lastBytes = this.copier.bytes - bytes;
  }

  addError(error: Fault): void {
    this.entries.push(error);
  }

  /** Moves its first `size` entries to a new batch. */
  takeFirst(size: number): Batch<C> {
    const first = new Batch(this.newCopier, this.place);
    let taken = 0;
    for (const entry of this.entries.splice(0, size)) {
      if (entry instanceof Fault) first.addError(entry);
      else first.addValue(entry, this.items[taken++]);
    }
    this.items.splice(0, taken);
    return first;
  }

  /** Puts the results in the places of their values. If they are too few, gives the rest as a new batch. */
  receive(results: unknown[]): Batch<C> | undefined {
    const { entries, items } = this;
    this.state = 'back';
    this.items = [];
    for (let place = 0, index = 0; place < entries.length; place++) {
      if (entries[place] instanceof Fault) continue;
      if (index === results.length) return this.restOf(entries.splice(place), items.slice(index));
      const result = results[index];
      entries[place] =
        result instanceof Failed ? faultOf(result, this.asGiven(entries[place], items[index])) : result;
      index++;
    }
    return undefined;
  }

  /** Replaces all that it has with the error that ends the stream. */
  breakWith(error: unknown): void {
    this.entries = [Fault.fatal(error)];
    this.state = 'back';
    this.isLast = true;
  }

  private restOf(entries: unknown[], items: unknown[]): Batch<C> {
    return Object.assign(new Batch(this.newCopier, this.place), { entries, items, state: 'waiting' });
  }

  /** The program's own value, unless it has changed since it was handed over. Then its copy is the true one. */
  private asGiven(value: unknown, item: unknown): unknown {
    try {
      return isDeepStrictEqual(this.newCopier().copy(value), item) ? value : item;
    } catch {
      return item;
    }
  }
}

function faultOf({ errorFor, attempts }: Failed, value: unknown): Fault {
  return new Fault(errorFor(value), { value, attempts });
}
