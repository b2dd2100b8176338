import { inspect } from 'node:util';
import { type _, installClock } from '../support';
import type { Library } from '../support/highland';

export type Numbers = _.Stream<number>;

/** One run of a program: its library, and a trace of every callback with its time and arguments. */
export class World {
  readonly trace: string[] = [];
  private readonly counts = new Map<string, number>();

  /** The time is the fake clock's, also for what a microtask traces after that is uninstalled. */
  constructor(
    readonly _: Library,
    private readonly clock: { now: number },
  ) {}

  /** Gives a function that traces its arguments under a name of its own, such as `map2`. */
  logger(name: string) {
    const count = (this.counts.get(name) ?? 0) + 1;
    this.counts.set(name, count);
    return (...parameters: unknown[]) => {
      this.trace.push(`${name}${count}(${parameters.map(this.show).join()}) at ${this.clock.now}`);
    };
  }

  /** Wraps a callback so that its calls are traced. */
  spy<Parameters extends unknown[], Result>(name: string, callback: (...parameters: Parameters) => Result) {
    const log = this.logger(name);
    return (...parameters: Parameters) => {
      log(...parameters);
      return callback(...parameters);
    };
  }

  private readonly show = (value: unknown): string => {
    if (value === this._.nil) return 'nil';
    if (typeof value === 'function') return 'ƒ';
    return value instanceof Error ? `!${value.message}` : inspect(value);
  };
}

/** Runs a task at once if `delay` is 0, and otherwise on a timer. */
export function after(delay: number, task: () => void) {
  if (delay === 0) task();
  else setTimeout(task, delay);
}

/** Runs a program to its last timer, and gives the trace. An exception ends the run. */
export function traceOf(library: Library, program: (world: World) => void): string[] {
  const clock = installClock();
  const world = new World(library, clock);
  try {
    program(world);
    world.logger('returned')();
    clock.runAll();
  } catch (error) {
    world.logger('threw')(error);
  } finally {
    clock.uninstall();
  }
  return world.trace;
}
