// The state of one run of a random program: its streams, its readers, and what excuses a loss.
import { AsyncLocalStorage } from 'node:async_hooks';
import type { _ } from '../support';
import type { Library } from './library';
import type { Step, Trait } from './program';
import type { Reader } from './reader';
import type { Resource } from './resource';
import { Scene } from './scene';

export type Numbers = _.Stream<number>;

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

const GETTERS = [
  ...['paused', 'ended', 'readable', 'readableEnded', 'readableErrored', 'destroyed', 'closed'],
  ...['writable', 'writableEnded', 'writableFinished'],
] as const;

/** What each getter of a stream says. */
export const flagsOf = (stream: Numbers): string[] =>
  GETTERS.filter((name) => Boolean(Reflect.get(stream, name)));

export class World extends Scene {
  readonly streams: Numbers[] = [];
  readonly readers: Reader[] = [];
  readonly resources: Resource[] = [];
  /** The steps at which the program was told of a loss, or asked for one. The model knows nothing after them. */
  readonly excused = new Set<Step>();
  readonly finalChecks: (() => void)[] = [];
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
  /** Whether a part has made an error that may have ended a source. */
  hasLossyFault = false;
  /** Whether a consumer's signal has fired. */
  isAborted = false;
  private readonly storage = new AsyncLocalStorage<'consumer'>();
  private hasConsumer = false;
  private moment = 0;
  private readonly planned = new Map<number, (() => void)[]>();

  constructor(
    library: Library,
    private readonly traits: ReadonlySet<Trait>,
    /** Whether to look at every stream all the time, which must change nothing. */
    private readonly way: string,
  ) {
    super(library);
  }

  /** Whether every reader stopped before this millisecond, and every clean-up too. */
  override get isLongOver(): boolean {
    if (this.isLeftOpen) return false;
    const busyUntil = this.resources.reduce((latest, { busyUntil }) => Math.max(latest, busyUntil), 0);
    return busyUntil < this.clock.now && this.readers.every(({ stoppedAt }) => stoppedAt < this.clock.now);
  }

  /** Whether some part of the program has one of these traits. */
  has(...traits: Trait[]): boolean {
    return traits.some((trait) => this.traits.has(trait));
  }

  /** Starts a consumer. The program's only one gets an async context of its own. */
  startConsumer(start: () => unknown): void {
    this.hasConsumer = !this.has('splits', 'leaves the library', 'reads unasked', 'keeps open');
    if (this.hasConsumer) this.storage.run('consumer', start);
    else start();
  }

  /** Checks an async callback as it starts, if all the program's work is for one consumer. */
  checkCall(name: string): void {
    if (!this.hasConsumer) return;
    this.expect(this.storage.getStore() === 'consumer', 'an async callback ran in the wrong context', name);
    this.expect(!this.isAborted, 'a callback started after an abort', name);
  }

  /** While a storage is enabled, every promise of the process is slower. */
  close(): void {
    this.storage.disable();
  }

  /** Traces an event. Each is a moment, at which a planned fault may strike, even inside a callback. */
  override note(event: string): void {
    if (this.moment > MOST_EVENTS) throw new RangeError(`The program never came to rest: ${event}`);
    super.note(event);
    if (this.way === 'watched' || this.way === 'monitored')
      this.lookAt(this.streams[this.moment % this.streams.length]);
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
    if (this.way === 'watched') flagsOf(stream);
    // An older release has no `monitor`.
    if (this.way === 'monitored') (stream as Partial<Numbers>).monitor?.('simulated');
    return stream;
  }

  private lookAt(stream: Numbers | undefined): void {
    if (stream === undefined) return;
    flagsOf(stream);
    if (this.moment % 8 === 1 && this.moment < 100) stream.explain();
  }
}
