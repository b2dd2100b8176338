// The state of one run of a program: its clock, its trace, and what has gone wrong.
import type { _ } from '../support';
import { Clock } from './clock';
import type { Library } from './library';
import type { Step, Trait } from './program';
import type { Reader } from './reader';
import type { Resource } from './resource';

export type Numbers = _.Stream<number>;

/** A broken promise of the library's. Findings with the same `rule` count as one while a program shrinks. */
export interface Finding {
  rule: string;
  detail: string;
}

/**
 * An error that the simulator made. A `harmless` one comes between two values and costs none. A `lossy` one
 * takes a value's place or ends a source. An `abort` must reach every reader.
 */
export class Fault extends Error {
  constructor(
    readonly severity: 'harmless' | 'lossy' | 'abort',
    origin: string,
  ) {
    super(`${severity} fault of ${origin}`);
  }
}

/** Far more than any program has, so that a loop which calls the program back is broken. */
const MOST_EVENTS = 100_000;

/** The library warns of each mistake once in the life of a process. */
export const everWarned = new Set<string>();

const GETTERS = [
  ...['paused', 'ended', 'readable', 'readableEnded', 'readableErrored', 'destroyed', 'closed'],
  ...['writable', 'writableEnded', 'writableFinished'],
] as const;

/** What each getter of a stream says. */
export const flagsOf = (stream: Numbers): string[] =>
  GETTERS.filter((name) => Boolean(Reflect.get(stream, name)));

export class World {
  readonly clock = new Clock();
  /** Everything that the program could see, in order. Two runs of one program must have the same. */
  readonly trace: string[] = [];
  readonly findings: Finding[] = [];
  readonly streams: Numbers[] = [];
  readonly readers: Reader[] = [];
  readonly resources: Resource[] = [];
  /** The steps at which the program was told of a loss, or asked for one. The model knows nothing after them. */
  readonly excused = new Set<Step>();
  readonly finalChecks: (() => void)[] = [];
  warnings = 0;
  /** How many errors the program's readers and handlers have been given. */
  errorsTold = 0;
  /** Whether a consumer has been told to stop waiting for the clean-up. */
  isImpatient = false;
  /** Whether a source may stay open when its readers are done, for the program to close. */
  isLeftOpen = false;
  /** Whether a stream was destroyed by hand, which has an aggregate send what it has so far. */
  wasDestroyed = false;
  /** True while a task that has been cancelled makes its result. */
  isInLateCall = false;
  /** How many chains are being built, and so have no consumer yet. */
  building = 0;
  private moment = 0;
  private readonly planned = new Map<number, (() => void)[]>();

  constructor(
    readonly library: Library,
    private readonly traits: ReadonlySet<Trait>,
    /** Whether to look at every stream all the time, which must change nothing. */
    private readonly isWatched: boolean,
  ) {}

  /** Whether every reader stopped before this millisecond, so that no work should be left. */
  get isLongOver(): boolean {
    if (this.isLeftOpen) return false;
    const busyUntil = this.resources.reduce((latest, { busyUntil }) => Math.max(latest, busyUntil), 0);
    return busyUntil < this.clock.now && this.readers.every(({ stoppedAt }) => stoppedAt < this.clock.now);
  }

  /** Whether some part of the program has one of these traits. */
  has(...traits: Trait[]): boolean {
    return traits.some((trait) => this.traits.has(trait));
  }

  /** Traces an event. Each is a moment, at which a planned fault may strike, even inside a callback. */
  note(event: string): void {
    if (this.moment > MOST_EVENTS) throw new RangeError(`The program never came to rest: ${event}`);
    this.trace.push(`${this.clock.now} ms: ${event}`);
    if (this.isWatched) this.lookAt(this.streams[this.moment % this.streams.length]);
    const due = this.planned.get(++this.moment);
    if (due !== undefined) for (const act of due) act();
  }

  /** Acts when `count` more events have been noted. */
  plan(count: number, act: () => void): void {
    const moment = this.moment + count;
    if (count === 0) act();
    else this.planned.set(moment, [...(this.planned.get(moment) ?? []), act]);
  }

  add(stream: Numbers): Numbers {
    this.streams.push(stream);
    if (this.isWatched) flagsOf(stream);
    return stream;
  }

  warned(text: string): void {
    this.warnings++;
    everWarned.add(text);
  }

  expect(isKept: boolean, rule: string, detail: string): void {
    if (!isKept) this.findings.push({ rule, detail });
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

  private lookAt(stream: Numbers | undefined): void {
    if (stream === undefined) return;
    flagsOf(stream);
    if (this.moment % 8 === 1 && this.moment < 100) stream.explain();
  }
}
