// What every run has: a clock, a trace, and what has gone wrong.
import { Clock } from './clock';
import type { Library } from './library';

/** A broken promise of the library's. Findings with the same `rule` count as one while a case shrinks. */
export interface Finding {
  rule: string;
  detail: string;
}

/** The library warns of each mistake once in the life of a process. */
export const everWarned = new Set<string>();

export class Scene {
  readonly clock = new Clock();
  /** Everything that the program could see, in order. Two runs of one program must have the same. */
  readonly trace: string[] = [];
  readonly findings: Finding[] = [];
  warnings = 0;

  constructor(readonly library: Library) {}

  /** Whether it is known that no work should be left. */
  get isLongOver(): boolean {
    return false;
  }

  note(event: string): void {
    this.trace.push(`${this.clock.now} ms: ${event}`);
  }

  expect(isKept: boolean, rule: string, detail: string): void {
    if (!isKept) this.findings.push({ rule, detail });
  }

  /** Calls `start`, and lets all that comes of it run until nothing is left to do. */
  async settle(start: () => void): Promise<void> {
    this.clock.schedule(start);
    this.expect(await this.clock.runToRest(), 'the program never came to rest', '');
  }

  /** A wait of 0 is a turn, and a negative one a microtask. */
  sleep(milliseconds: number): Promise<void> {
    if (milliseconds < 0) return Promise.resolve();
    return new Promise((resolve) => this.clock.schedule(resolve, milliseconds));
  }

  warned(text: string): void {
    this.warnings++;
    everWarned.add(text);
  }

  crashed(rule: string, error: unknown): void {
    this.findings.push({ rule, detail: error instanceof Error ? (error.stack ?? '') : String(error) });
  }

  startLibraryTimer(task: () => void, delay: number): unknown {
    return this.clock.schedule(() => {
      this.expect(!this.isLongOver, 'a timer was left running', `it was set for ${delay} ms`);
      task();
    }, delay);
  }
}
