import { getEventListeners } from 'node:events';
import type { _ } from '../support';
import type { Library } from './library';
import type { Step } from './program';
import { Resource } from './resource';
import { everWarned } from './scene';
import { Fault, type World } from './world';

/** The milliseconds of each wait at the uneven pace, so that later work overtakes earlier. */
const UNEVEN = [5, 1, 3, 1, 8];

/** One step of a program while it runs. The tables get their callbacks, waits and faults from it. */
export class Part {
  readonly _: Library['_'];
  readonly formats: Library['formats'];
  /** A number from 0 to 3, to use as a count, a limit or a choice. */
  readonly n: number;
  private calls = 0;
  private waits = 0;

  constructor(
    readonly world: World,
    readonly step: Step,
    /** Opens a new inner source. With no steps of its own it is bare: a promise, say, or a Node stream. */
    readonly inner: () => _.Inner<number>,
  ) {
    this._ = world.library._;
    this.formats = world.library.formats;
    this.n = step.n;
  }

  note(event: string): void {
    this.world.note(`${this.step.name} ${event}`);
  }

  fault(severity: Fault['severity'] = 'lossy'): Fault {
    // An iterator or a Node stream ends at any error.
    const endsOutside = severity === 'harmless' && this.world.has('leaves the library');
    this.world.hasLossyFault ||= severity === 'lossy' || endsOutside;
    return new Fault(severity, this.step.name);
  }

  /** Counts a call, and says whether it is the one that the step fails at. */
  failsNow(): boolean {
    this.note('is called');
    return this.calls++ === this.step.failsAt;
  }

  /** Wraps a callback, so that it is traced and may throw. */
  callback<Parameters extends unknown[], Result>(body: (...parameters: Parameters) => Result) {
    return (...parameters: Parameters): Result => {
      if (this.failsNow()) throw this.fault();
      return body(...parameters);
    };
  }

  /** Makes a callback async: it takes its time whatever its signal says, and may reject. */
  task<Parameters extends unknown[], Result>(body: (...parameters: Parameters) => Result) {
    return async (...parameters: [...Parameters, _.TaskContext]): Promise<Result> => {
      const { signal } = parameters.at(-1) as _.TaskContext;
      this.world.checkCall(this.step.name);
      const [startedAt, fails] = [this.world.clock.now, this.failsNow()];
      await this.pause();
      const isOverdue = this.world.isLongOver && startedAt < this.world.clock.now;
      this.world.expect(signal.aborted || !isOverdue, 'a task was not cancelled', this.step.name);
      this.note(signal.aborted ? 'finishes, cancelled' : 'finishes');
      if (fails) throw this.fault();
      this.world.isInLateCall = signal.aborted;
      const result = body(...(parameters as unknown as Parameters));
      this.world.isInLateCall = false;
      return result;
    };
  }

  /** Goes on at the step's pace, which may be at once. */
  wait(then: () => void): void {
    const { pace } = this.step;
    if (pace === 'at once') then();
    else if (pace === 'microtask') queueMicrotask(then);
    else this.world.clock.schedule(then, pace === 'uneven' ? UNEVEN[this.waits++ % UNEVEN.length] : pace);
  }

  pause(): Promise<void> {
    return new Promise((resolve) => this.wait(resolve));
  }

  /** Acts at the step's moment, if the run lasts that long: there and then, or after a wait. */
  strike(act: () => void): void {
    this.world.plan(this.step.moment, () =>
      this.wait(() => {
        this.world.trace.push(`${this.step.name} strikes`);
        act();
      }),
    );
  }

  /** A signal that fires at the step's moment, and must be left with no listener. */
  signal(onAbort?: () => void): AbortSignal {
    const controller = new AbortController();
    this.strike(() => {
      onAbort?.();
      controller.abort(this.fault('abort'));
    });
    this.leavesNoListener(controller.signal, 'abort');
    return controller.signal;
  }

  leavesNoListener(target: NodeJS.EventEmitter | EventTarget, event: string): void {
    this.finally(() => getEventListeners(target, event).length === 0, 'a listener was left behind');
  }

  finally(isKept: () => boolean, rule: string): void {
    this.world.finalChecks.push(() => this.world.expect(isKept(), rule, this.step.name));
  }

  /** The program is making a mistake, of which it must be warned. */
  warns(about: RegExp): true {
    this.finally(() => [...everWarned].some((text) => about.test(text)), 'a mistake gave no warning');
    return true;
  }

  open({ isAwaited = false } = {}): Resource {
    return new Resource(this, isAwaited);
  }

  /** From here on values may be missing, and the program knows it. */
  readonly excuse = (): void => {
    this.world.excused.add(this.step);
  };

  /** Notes that the program has been given an error, and says whether that may have cost values. */
  isTold(error: unknown): boolean {
    this.world.errorsTold++;
    this.note(`is told: ${(error as Partial<_.StrathError>).code ?? String(error)}`);
    const isHarmless = error instanceof Fault && error.severity === 'harmless';
    return !isHarmless || this.world.has('leaves the library');
  }

  /** Any other error goes to one key or lane and to no copy, so the rest may lose values without being told. */
  reachesEveryReader(error: unknown): boolean {
    const isAbort = error instanceof Fault && error.severity === 'abort';
    return isAbort && !this.world.has('joins', 'leaves the library');
  }

  /** A handler that takes an error out of the stream. */
  readonly swallow = (error: unknown): void => {
    if (this.isTold(error)) this.excuse();
  };
}
