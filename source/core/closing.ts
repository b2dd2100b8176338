import { asError, warn } from '../support/errors';
import { isThenable } from '../support/guards';
import { outputsOf } from './graph';
import type { Sink } from './protocol';

/** The clean-ups that one consumer waits for before it settles. */
export class Closing {
  /** The first clean-up's error, if one has failed. */
  failure: unknown = undefined;
  private outcome: Promise<void> | undefined = undefined;
  private pending = 0;
  private readonly onDone: (() => void)[] = [];

  constructor(
    /** True while a failure can still be reported to the program from here. */
    public isAwaited = true,
  ) {}

  /** Calls back when no clean-up is under way, which may be at once. */
  whenDone(callback: () => void): void {
    if (this.pending === 0) callback();
    else this.onDone.push(callback);
  }

  /** Gives the failure, if there has been one. Any later one becomes a warning. */
  takeFailure(): unknown {
    const { failure } = this;
    this.failure = undefined;
    this.isAwaited = false;
    return failure;
  }

  /**
   * Resolves when no clean-up is under way, or rejects if one has failed. All who wait at the same time are
   * told, since the first may have stopped listening, as with a `next` that is followed by `return`.
   */
  settled(): Promise<void> {
    return (this.outcome ??= new Promise<void>(this.whenDone.bind(this)).then(() => {
      this.outcome = undefined;
      const failure = this.takeFailure();
      if (failure !== undefined) throw failure as Error;
    }));
  }

  /** For a consumer that has an earlier error to report. Failures become warnings. */
  giveUp(): void {
    const failure = this.takeFailure();
    if (failure !== undefined) warn(failure);
  }

  /** Calls back those who wait, whether or not the clean-ups are done. */
  stopWaiting(): void {
    for (const callback of this.onDone.splice(0)) callback();
  }

  begin(): void {
    this.pending++;
  }

  end(): void {
    if (--this.pending === 0) this.stopWaiting();
  }
}

/** Those who wait for a clean-up. The clean-ups along one chain share the `rest`, which counts them as one. */
export interface Waiters {
  readonly closings: Closing[];
  readonly rest: Waiters | undefined;
  pending: number;
}

/** Keeps the waiters waiting until the function that it gives is called. */
export function hold(waiters: Waiters | undefined): () => void {
  for (let link = waiters; link !== undefined && link.pending++ === 0; link = link.rest)
    for (const closing of link.closings) closing.begin();
  return () => {
    for (let link = waiters; link !== undefined && --link.pending === 0; link = link.rest)
      for (const closing of link.closings) closing.end();
  };
}

/**
 * Runs a clean-up, and has the consumers at or after `reader` wait for it. If it throws or rejects, they
 * reject. If none of them can, that is a warning. A caller that has looked them up already passes `found`.
 */
export function cleanUp(act: () => unknown, reader: Sink<never> | undefined, found?: Waiters): void {
  let result;
  try {
    result = act();
  } catch (error) {
    report(error, found ?? waitersAfter(reader));
    return;
  }
  if (!isThenable(result)) return;
  const waiters = found ?? waitersAfter(reader);
  const end = hold(waiters);
  Promise.resolve(result).then(end, (error: unknown) => {
    report(error, waiters);
    end();
  });
}

function report(error: unknown, waiters: Waiters): void {
  const listening = awaitedAmong(waiters).filter(({ failure }) => failure === undefined);
  for (const closing of listening) closing.failure = asError(error);
  if (listening.length === 0) warn(error);
}

/** True if a consumer at or after `reader` has a promise that is yet to settle. */
export function isAwaitedAfter(reader: Sink<never> | undefined): boolean {
  return awaitedAmong(waitersAfter(reader)).length > 0;
}

function awaitedAmong(waiters: Waiters): Closing[] {
  const awaited = [];
  for (let link: Waiters | undefined = waiters; link !== undefined; link = link.rest)
    for (const closing of link.closings) if (closing.isAwaited) awaited.push(closing);
  return awaited;
}

/** What was found along a chain of more sinks than this is kept until the stack has unwound. */
const LONG_CHAIN = 64;

const known = new Map<Sink<never>, Waiters>();

/** The consumers at or after `reader`. */
export function waitersAfter(reader: Sink<never> | undefined): Waiters {
  const line = new Set<Sink<never>>();
  let sink = reader;
  for (; sink !== undefined && !known.has(sink) && !line.has(sink); sink = sink.output?.sink) line.add(sink);
  const seen = new Set(line);
  let waiters = (sink && known.get(sink)) ?? { closings: [], rest: undefined, pending: 0 };
  for (const member of [...line].reverse()) {
    const closings = closingsBeside(member, seen);
    if (closings.length > 0) waiters = { closings, rest: waiters, pending: 0 };
    if (line.size > LONG_CHAIN) known.set(member, waiters);
  }
  if (line.size > LONG_CHAIN) {
    const end = hold(waiters);
    void Promise.resolve().then(() => {
      known.clear();
      end();
    });
  }
  return waiters;
}

/** The sink's closing, and those along its branches that have not been `seen`. */
function closingsBeside(first: Sink<never>, seen: Set<Sink<never>>): Closing[] {
  const found = [first];
  for (const sink of found) {
    for (const { sink: next } of outputsOf(sink))
      if (next !== undefined && seen.size < seen.add(next).size) found.push(next);
  }
  return found.flatMap(({ closing }) => closing ?? []);
}
