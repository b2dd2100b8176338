import { checkKey } from '../support/given';
import { Queue } from '../support/queue';
import { throwLater } from '../support/schedule';
import type { Task } from './task';

/** The tasks of one key. */
export interface Line<T> {
  readonly key: unknown;
  waiting: Queue<Task<T>> | undefined;
  /** How many of its calls are under way, those that have timed out and are waited for included. */
  active: number;
  /** How many of its failures have yet to be handed on. */
  failures: number;
  isReady: boolean;
}

/** The stage whose tasks have keys. */
export interface KeysOwner<T> {
  readonly name: string;
  /** True if one more task may start. */
  hasSlot(): boolean;
  start(task: Task<T>): void;
}

/** Starts the tasks of each key in order, so many at a time. It keeps nothing for a key that has no task. */
export class Keys<T> {
  /** How many tasks have yet to start. */
  waiting = 0;
  /** How many have started and not settled. */
  running = 0;
  /** The settled tasks whose last call has timed out, and is waited for. */
  readonly straggling = new Set<Task<T>>();
  private readonly byKey = new Map<unknown, Line<T>>();
  /** The lines whose next task needs only a slot. */
  private readonly ready = new Queue<Line<T>>();
  private isAdvancing = false;

  constructor(
    private readonly owner: KeysOwner<T>,
    private readonly keyOf: (value: T) => unknown,
    private readonly concurrency: number,
  ) {}

  /** Puts a task at the end of its key's line. Throws if it has no key. */
  enter(task: Task<T>): void {
    const { byKey, keyOf } = this;
    const key = keyOf(task.value);
    let line = byKey.get(key);
    if (line === undefined) {
      checkKey(this.owner.name, key);
      byKey.set(key, (line = { key, waiting: undefined, active: 0, failures: 0, isReady: false }));
    }
    task.line = line;
    (line.waiting ??= new Queue()).push(task);
    this.waiting++;
    this.review(line);
  }

  /** Frees the slot of a task that has settled. Calls `onFree` if its key is free only later. */
  leave(task: Task<T>, onFree: () => void): void {
    const { line, straggler } = task;
    if (line === undefined) return;
    this.running--;
    if (straggler === undefined) {
      this.vacate(line);
      return;
    }
    this.straggling.add(task);
    straggler.onOver = () => {
      this.straggling.delete(task);
      this.vacate(line);
      onFree();
    };
  }

  /** Lets a key go on after one of its `failures`. */
  forgive(line: Line<T>): void {
    line.failures--;
    this.review(line);
  }

  /** Starts the tasks that may start. Those that settle at once are followed by a loop. */
  advance(): void {
    const { owner, ready } = this;
    if (this.isAdvancing) return;
    this.isAdvancing = true;
    try {
      while (ready.length > 0 && owner.hasSlot()) this.startNext(ready.shift());
    } finally {
      this.isAdvancing = false;
    }
  }

  private startNext(line: Line<T>): void {
    line.isReady = false;
    if (line.failures > 0) return;
    const task = (line.waiting as Queue<Task<T>>).shift();
    this.waiting--;
    this.running++;
    line.active++;
    this.review(line);
    try {
      this.owner.start(task);
    } catch (thrown) {
      throwLater(thrown);
    }
  }

  private vacate(line: Line<T>): void {
    line.active--;
    this.review(line);
  }

  private review(line: Line<T>): void {
    if (line.failures > 0 || line.isReady) return;
    if (!line.waiting?.length) {
      if (line.active === 0) this.byKey.delete(line.key);
    } else if (line.active < this.concurrency) {
      line.isReady = true;
      this.ready.push(line);
    }
  }
}
