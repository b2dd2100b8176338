import { attempt } from '../support/errors';
import { Queue } from '../support/queue';
import { throwLater } from '../support/schedule';
import type { Task } from './task';

/** The tasks of one key. The first is under way. */
interface Line<T> {
  readonly key: unknown;
  waiting: Queue<Task<T>> | undefined;
  /** True while the line's next tasks are being started. */
  isAdvancing: boolean;
  /** True if the task under way has settled, so that the next is due. */
  isFree: boolean;
}

/** Lets the tasks of each key run one at a time, in order. It keeps nothing for a key that has no task. */
export class Keys<T> {
  /** How many tasks wait for an earlier one of their key. */
  waiting = 0;
  private readonly byKey = new Map<unknown, Line<T>>();
  private readonly byTask = new Map<Task<T>, Line<T>>();

  constructor(private readonly keyOf: (value: T) => unknown) {}

  /** How many keys have a task under way. A key counts until `leave`, so its next task is sure of a slot. */
  get busy(): number {
    return this.byKey.size;
  }

  /** Says whether the task may start now. If not, it waits in its key's line. Throws if it has no key. */
  enter(task: Task<T>): boolean {
    const { keyOf } = this;
    const key = keyOf(task.value);
    const busy = this.byKey.get(key);
    if (busy !== undefined) {
      (busy.waiting ??= new Queue()).push(task);
      this.waiting++;
      return false;
    }
    const line = { key, waiting: undefined, isAdvancing: false, isFree: false };
    this.byKey.set(key, line);
    this.byTask.set(task, line);
    return true;
  }

  /** Starts the next task of a settled task's key. Tasks that settle at once are started by a loop. */
  leave(task: Task<T>, start: (next: Task<T>) => void): void {
    const line = this.byTask.get(task);
    if (line === undefined) return;
    this.byTask.delete(task);
    line.isFree = true;
    if (line.isAdvancing) return;
    line.isAdvancing = true;
    while (line.isFree && line.waiting?.length) {
      const next = line.waiting.shift();
      this.waiting--;
      line.isFree = false;
      this.byTask.set(next, line);
      attempt(start.bind(undefined, next), throwLater);
    }
    line.isAdvancing = false;
    if (line.isFree) this.byKey.delete(line.key);
  }
}
