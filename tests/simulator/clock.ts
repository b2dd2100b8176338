// Virtual time. Timers and turns wait in queues here, and run in order with no real waiting.
import { AsyncResource } from 'node:async_hooks';

const realSetImmediate = setImmediate;

/** A run that has not come to rest after this many tasks never will. */
const MOST_TASKS = 50_000;

interface Timer {
  time: number;
  task: () => void;
  /** A task runs in the async context in which it was scheduled, as with a real timer. */
  context: AsyncResource;
}

export class Clock {
  now = 0;
  /** Is called when all that was due has happened, and nothing more will until the given time. */
  onIdle: ((until: number) => void) | undefined;
  private readonly turns: Timer[] = [];
  /** The latest first, so that the next one is popped. */
  private readonly timers: Timer[] = [];

  /** Runs a task after all that are due by then. With no delay, that is a turn, as by `setImmediate`. */
  schedule(task: () => void, delay = 0): Timer {
    const timer = { time: this.now + delay, task, context: new AsyncResource('VirtualTimer') };
    if (delay === 0) this.turns.push(timer);
    else this.timers.splice(this.timers.findLastIndex(({ time }) => time > timer.time) + 1, 0, timer);
    return timer;
  }

  cancel(timer: unknown): void {
    for (const queue of [this.turns, this.timers]) {
      const index = queue.indexOf(timer as Timer);
      if (index !== -1) queue.splice(index, 1);
    }
  }

  /**
   * Runs tasks until none is left, and gives false if they never run out. Each has a real turn of its own,
   * so that Node runs the ticks and microtasks between two, and reports what nobody caught.
   */
  runToRest(): Promise<boolean> {
    return new Promise((resolve) => {
      let count = 0;
      const runNext = () => {
        const next = this.turns.shift() ?? this.timers.pop();
        const time = next?.time ?? Infinity;
        if (time > this.now) this.onIdle?.(time);
        if (next === undefined || count++ === MOST_TASKS) return resolve(next === undefined);
        realSetImmediate(runNext);
        this.now = Math.max(this.now, time);
        next.context.runInAsyncScope(next.task);
      };
      realSetImmediate(runNext);
    });
  }
}
