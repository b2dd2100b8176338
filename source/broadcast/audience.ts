import { type Context, contextOf } from '../core/context';
import { Fault } from '../core/fault';
import { throwLater } from '../support/schedule';
import { isAlike } from './alike';
import type { Subscriber } from './subscriber';

/** Subscribers in a row whose async contexts are alike, so that one switch serves them all. */
interface Group<T> {
  readonly context: Context;
  readonly members: Subscriber<T>[];
}

/* eslint-disable @typescript-eslint/unbound-method -- a context calls the method on this */

/** Gives each new item to the subscribers that are ready for it, each in its own async context. */
export class Audience<T> {
  /** Those who did not get the last item. */
  readonly laggards: Subscriber<T>[] = [];
  /** Made anew only after a change. */
  private groups: Group<T>[] | undefined = undefined;
  private item: T | Fault | undefined = undefined;
  private position = 0;

  constructor(private readonly subscribers: ReadonlySet<Subscriber<T>>) {}

  changed(): void {
    this.groups = undefined;
  }

  give(item: T | Fault, position: number): void {
    this.item = item;
    this.position = position;
    if (this.laggards.length > 0) this.laggards.length = 0;
    for (const { context, members } of (this.groups ??= this.group()))
      context.run(this.giveTo, this, members);
    this.item = undefined;
  }

  private giveTo(members: Subscriber<T>[]): void {
    const { item, position } = this;
    const isFault = item instanceof Fault;
    for (const subscriber of members) {
      const { output } = subscriber;
      if (subscriber.position !== position || !output.ready) {
        this.laggards.push(subscriber);
        continue;
      }
      subscriber.position = position + 1;
      try {
        if (isFault) output.fail(item);
        else output.send(item as T);
      } catch (thrown) {
        // One consumer's exception is nothing to do with the others, nor with the sender.
        throwLater(thrown);
      }
    }
  }

  private group(): Group<T>[] {
    const groups: Group<T>[] = [];
    let last: Group<T> | undefined;
    for (const subscriber of this.subscribers) {
      const context = contextOf(subscriber);
      if (last === undefined || !isAlike(last.context, context))
        groups.push((last = { context, members: [] }));
      last.members.push(subscriber);
    }
    return groups;
  }
}
