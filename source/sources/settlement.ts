import { hasMethod } from '../support/guards';
import { markHandled } from '../support/protection';

/** What a promise has given. A cancelled bluebird promise gives nothing. */
export type Outcome<T> = { readonly value: T } | { readonly error: unknown } | 'cancelled';

export interface Awaiter<T> {
  settled(outcome: Outcome<T>): void;
}

/** The subscription that a new stream of each native promise would join, once there is one. */
const latest = new WeakMap<object, Settlement<unknown> | null>();

/** Keeps a promise that a stream has been made of from counting as unhandled, at no cost the second time. */
export function expectToRead(promise: object): void {
  if (!latest.has(promise) && markHandled(promise)) latest.set(promise, null);
}

/**
 * One subscription to a promise, which those who wait for it may join and leave. A promise has no way to
 * unsubscribe, and one that outlives its streams would otherwise keep them all.
 */
export class Settlement<T> {
  outcome: Outcome<T> | undefined = undefined;
  /** Most promises have just one awaiter, which is not worth a set. */
  private first: Awaiter<T> | undefined = undefined;
  private others: Set<Awaiter<T>> | undefined = undefined;

  /** Another kind of thenable may start its work at each call of `then`, so it is not shared. */
  static join<T>(promise: PromiseLike<T>, awaiter: Awaiter<T>): Settlement<T> {
    const known = latest.get(promise) as Settlement<T> | null | undefined;
    const settlement = known && known.outcome === undefined ? known : new Settlement<T>();
    settlement.add(awaiter);
    if (settlement === known) return settlement;
    if (known !== undefined) latest.set(promise, settlement);
    settlement.subscribe(promise);
    return settlement;
  }

  add(awaiter: Awaiter<T>): void {
    if (this.first === undefined && this.others === undefined) this.first = awaiter;
    else (this.others ??= new Set()).add(awaiter);
  }

  /** Says whether it was waiting. */
  remove(awaiter: Awaiter<T>): boolean {
    if (awaiter !== this.first) return this.others?.delete(awaiter) === true;
    this.first = undefined;
    return true;
  }

  private subscribe(promise: PromiseLike<T>): void {
    const onRejected = (error: unknown): null => this.tell({ error });
    try {
      const chained = promise.then((value) => this.tell({ value }), onRejected);
      if (!(chained instanceof Promise) && hasMethod(chained, 'finally'))
        chained.finally(() => this.tell('cancelled'));
    } catch (error) {
      onRejected(error);
    }
  }

  /** Gives `null`, which tells bluebird that no promise was forgotten. */
  private tell(outcome: Outcome<T>): null {
    this.outcome ??= outcome;
    this.first?.settled(outcome);
    if (this.others !== undefined) for (const awaiter of this.others) awaiter.settled(outcome);
    this.first = this.others = undefined;
    return null;
  }
}
