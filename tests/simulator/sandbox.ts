// Points the process's timers, clocks, warnings and crash reports at the run that is under way.
import threads from 'node:worker_threads';
import type { Scene } from './scene';

type Task = (...parameters: unknown[]) => void;
type Undo = () => void;

function replace(target: object, replacements: Record<string, unknown>): Undo {
  const usual = Object.keys(replacements).map((name) => [name, Reflect.get(target, name) as unknown]);
  Object.assign(target, replacements);
  return () => void Object.assign(target, Object.fromEntries(usual));
}

function intercept(event: string, listener: (reason: unknown) => void): Undo {
  const emitter: NodeJS.EventEmitter = process;
  const usual = emitter.listeners(event) as Task[];
  emitter.removeAllListeners(event).on(event, listener);
  return () => {
    emitter.off(event, listener);
    for (const other of usual) emitter.on(event, other);
  };
}

/** Calls `load` with clocks and turns that, if it keeps them, are virtual in a sandbox and real outside. */
export function withForwardingClocks<T>(load: () => T): T {
  const forward = (target: object, name: string) => {
    const real = Reflect.get(target, name) as Task;
    const forwarder: Task = (...given) => {
      const current = Reflect.get(target, name) as Task;
      return Reflect.apply(current === forwarder ? real : current, target, given);
    };
    return replace(target, { [name]: forwarder });
  };
  const undos = [forward(Date, 'now'), forward(performance, 'now'), forward(globalThis, 'setImmediate')];
  try {
    return load();
  } finally {
    for (const undo of undos) undo();
  }
}

export class Sandbox {
  scene!: Scene;

  /** Calls `task`, which sets `scene` before each run, and then puts the process back as it was. */
  static async around<T>(task: (sandbox: Sandbox) => Promise<T>): Promise<T> {
    const sandbox = new Sandbox();
    const undos = sandbox.install();
    try {
      return await task(sandbox);
    } finally {
      for (const undo of undos) undo();
    }
  }

  private install(): Undo[] {
    const now = () => this.scene.clock.now;
    const cancel = (timer: unknown) => this.scene.clock.cancel(timer);
    const warn = (text: unknown) => this.scene.warned(String(text));
    const schedule = (task: Task) => this.scene.clock.schedule(task);
    /** A message takes a turn. */
    class MessageChannel {
      port1 = { onmessage() {}, close: () => void (this.port1.onmessage = () => {}) };
      port2 = { postMessage: () => schedule(() => this.port1.onmessage()) };
    }
    return [
      replace(threads, { MessageChannel }),
      replace(globalThis, {
        setImmediate: (task: Task, ...parameters: unknown[]) =>
          this.scene.clock.schedule(() => task(...parameters)),
        setTimeout: (task: Task, delay = 0, ...parameters: unknown[]) =>
          this.scene.startLibraryTimer(() => task(...parameters), Math.max(1, delay)),
        clearImmediate: cancel,
        clearTimeout: cancel,
      }),
      replace(Date, { now }),
      replace(performance, { now }),
      replace(Math, { random: () => 0.5 }),
      replace(console, { warn }),
      replace(process, { emitWarning: warn }),
      // Stack traces would take much of the time.
      replace(Error, { stackTraceLimit: process.env.STACKS === undefined ? 0 : 50 }),
      intercept('uncaughtException', (error) => this.scene.crashed('an exception was not caught', error)),
      intercept('unhandledRejection', (error) => this.scene.crashed('a rejection was not handled', error)),
    ];
  }
}
