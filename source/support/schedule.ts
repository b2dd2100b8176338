import { Queue } from './queue';
import { nextTurn } from './turn';

/** Holds the replaceable `_.setImmediate`. */
export const scheduler = { setImmediate: nextTurn };

/** Runs a task a turn later. */
export function defer(task: () => void): void {
  scheduler.setImmediate(task);
}

/** Runs a task as a microtask. Older versions of Jest's jsdom environment have no `queueMicrotask`. */
export function soon(task: () => void): void {
  if (typeof queueMicrotask === 'function') queueMicrotask(task);
  else Promise.resolve().then(task).catch(throwLater);
}

/** Rethrows a turn later. For a consumer's exception, which a promise callback would swallow. */
export function throwLater(error: unknown): void {
  defer(() => {
    throw error;
  });
}

/** Acts on every item, whatever is thrown meanwhile; then throws the first exception, and the rest later. */
export function forEachDespiteThrows<T>(items: Iterable<T>, act: (item: T) => void): void {
  const thrown: unknown[] = [];
  for (const item of items) {
    try {
      act(item);
    } catch (error) {
      thrown.push(error);
    }
  }
  thrown.slice(1).forEach(throwLater);
  if (thrown.length > 0) throw thrown[0];
}

/** Lets calls nest only so deep. A deeper one waits until the outermost has returned, and is then made. */
export class Trampoline {
  private depth = 0;
  private readonly postponed = new Queue<() => void>();

  constructor(private readonly limit: number) {}

  /** True if a task given now would have to wait. */
  get isFull(): boolean {
    return this.depth >= this.limit;
  }

  run(task: () => void): void {
    if (this.isFull) {
      this.postpone(task);
      return;
    }
    this.enter();
    try {
      task();
    } finally {
      this.leave();
    }
  }

  /** `run`, in two halves, for a caller that has seen that there is room. */
  enter(): void {
    this.depth++;
  }

  leave(): void {
    if (this.depth === 1 && this.postponed.length > 0) this.catchUp();
    else this.depth--;
  }

  /** Has a task wait until the outermost has returned. One must be running. */
  postpone(task: () => void): void {
    this.postponed.push(task);
  }

  private catchUp(): void {
    try {
      forEachDespiteThrows(this.postponed.drain(), (task) => {
        task();
      });
    } finally {
      this.depth--;
    }
  }
}

const flat = /* @__PURE__ */ new Trampoline(1);

/** Runs a task now or, from inside another such task, as soon as that one has returned. */
export function bounce(task: () => void): void {
  flat.run(task);
}

/** As `startTimer`, except that no wait at all takes just a turn, where a timer would take a millisecond. */
export function startWait(milliseconds: number, task: () => void): () => void {
  if (milliseconds > 0) return startTimer(milliseconds, task);
  let isCancelled = false;
  defer(() => {
    if (!isCancelled) task();
  });
  return () => {
    isCancelled = true;
  };
}

/** A timer that is set for longer than this fires at once. */
export const LONGEST_DELAY = 2 ** 31 - 1;

/** Starts a timer and gives the function that cancels it. Unlike `setTimeout`, takes any length. */
export function startTimer(milliseconds: number, task: () => void): () => void {
  let timer: ReturnType<typeof setTimeout>;
  const wait = (left: number): void => {
    timer =
      left > LONGEST_DELAY ? setTimeout(wait, LONGEST_DELAY, left - LONGEST_DELAY) : setTimeout(task, left);
  };
  wait(milliseconds);
  return () => {
    clearTimeout(timer);
  };
}
