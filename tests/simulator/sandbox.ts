// Points the process's timers, clocks, warnings and crash reports at the run that is under way.
import type { World } from './world';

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

export class Sandbox {
  world!: World;

  /** Calls `task`, which sets `world` before each run, and then puts the process back as it was. */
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
    const now = () => this.world.clock.now;
    const cancel = (timer: unknown) => this.world.clock.cancel(timer);
    const warn = (text: unknown) => this.world.warned(String(text));
    return [
      replace(globalThis, {
        setImmediate: (task: Task, ...parameters: unknown[]) =>
          this.world.clock.schedule(() => task(...parameters)),
        setTimeout: (task: Task, delay = 0, ...parameters: unknown[]) =>
          this.world.startLibraryTimer(() => task(...parameters), Math.max(1, delay)),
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
      intercept('uncaughtException', (error) => this.world.crashed('an exception was not caught', error)),
      intercept('unhandledRejection', (error) => this.world.crashed('a rejection was not handled', error)),
    ];
  }
}
