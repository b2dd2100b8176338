// The quickest way that each runtime has to run a task on the event loop's next turn.
import { Queue } from './queue';

/** Timers are looked up when used, so fake ones work. */
export function nextTurn(task: () => void): void {
  if (typeof setImmediate === 'function') {
    if (!tryImmediate(task)) setTimeout(task, 0);
  } else if (hasMessageTurns()) {
    (messages ??= new MessageTurns()).add(task);
  } else {
    setTimeout(task, 0);
  }
}

/** Gives false for a `setImmediate` that is there only to throw, as in Next's edge runtime. */
function tryImmediate(task: () => void): boolean {
  let hasStarted = false as boolean;
  try {
    setImmediate(() => {
      hasStarted = true;
      task();
    });
    return true;
  } catch (error) {
    // A test's stand-in may run the task at once, and then the exception is the task's.
    if (hasStarted) throw error;
    return false;
  }
}

/** Cloudflare's runtime has channels too, but delivers a message as a microtask, which is no turn. */
function hasMessageTurns(): boolean {
  const { navigator } = globalThis as { navigator?: { userAgent?: string } };
  return typeof MessageChannel === 'function' && navigator?.userAgent !== 'Cloudflare-Workers';
}

/** Exists only while a task waits, since an open channel may keep a program alive. */
let messages: MessageTurns | undefined;

/**
 * A browser holds a nested timer back by 4 ms, and a message not at all. Each task gets both, and runs at the
 * first, so that moving a fake clock still runs it.
 */
class MessageTurns {
  private readonly channel = new MessageChannel();
  private readonly waiting = new Queue<() => void>();

  constructor() {
    (this.channel.port1 as { onmessage?: unknown }).onmessage = ({ data }: { data: number }) => {
      this.runUpTo(data);
    };
  }

  add(task: () => void): void {
    const place = this.waiting.shifted + this.waiting.length;
    const timer = setTimeout(this.runUpTo.bind(this, place), 0);
    // Taken now, as a test may swap the timers before the task runs.
    const cancel = clearTimeout;
    this.waiting.push(() => {
      cancel(timer);
      task();
    });
    this.channel.port2.postMessage(place);
  }

  /** A task's timer may overtake the messages of earlier tasks, which must still go first. */
  private runUpTo(place: number): void {
    const { waiting } = this;
    try {
      while (waiting.shifted <= place) waiting.shift()();
    } finally {
      if (waiting.length === 0 && messages === this) {
        messages = undefined;
        this.channel.port1.close();
      }
    }
  }
}
