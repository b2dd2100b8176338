import { Fault } from '../core/fault';
import { Queue } from '../support/queue';

/** What a broadcast keeps for its subscribers, who share it. Each has only its positions in the two queues. */
export class Log<T> {
  /** The items that some subscriber has yet to get. */
  readonly items = new Queue<T | Fault>();
  /** The values with which a subscriber starts, or is still starting. */
  readonly recent = new Queue<T>();

  constructor(private readonly replay: number) {}

  /** The position of the next item. */
  get head(): number {
    return this.items.shifted + this.items.length;
  }

  /** The positions in `recent` between which a new subscriber's replay lies. */
  get replaySpan(): [from: number, to: number] {
    const { length, shifted } = this.recent;
    return [shifted + Math.max(length - this.replay, 0), shifted + length];
  }

  add(item: T | Fault): void {
    this.items.push(item);
    if (this.replay > 0 && !(item instanceof Fault)) this.recent.push(item);
  }

  itemAt(position: number): T | Fault {
    return this.items.at(position - this.items.shifted) as T | Fault;
  }

  recentAt(position: number): T {
    return this.recent.at(position - this.recent.shifted) as T;
  }

  /** Forgets what lies before these positions, but for the values to replay. */
  trim(position: number, replayPosition: number): void {
    const { items, recent, replay } = this;
    while (items.shifted < position) items.shift();
    while (recent.length > replay && recent.shifted < replayPosition) recent.shift();
  }
}
