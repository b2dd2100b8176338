import { asError, warn } from '../support/errors';
import { isThenable } from '../support/guards';
import { sinksFrom } from './graph';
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

/**
 * Runs a clean-up, and has the consumers at or after `reader` wait for it. If it throws or rejects, they
 * reject. If none of them can, that is a warning. A caller that has looked them up already passes `found`.
 */
export function cleanUp(act: () => unknown, reader: Sink<never> | undefined, found?: Closing[]): void {
  let result;
  try {
    result = act();
  } catch (error) {
    report(error, found ?? closingsAfter(reader));
    return;
  }
  if (!isThenable(result)) return;
  const closings = found ?? closingsAfter(reader);
  const end = (): void => {
    for (const closing of closings) closing.end();
  };
  for (const closing of closings) closing.begin();
  Promise.resolve(result).then(end, (error: unknown) => {
    report(error, closings);
    end();
  });
}

function report(error: unknown, closings: Closing[]): void {
  const listening = closings.filter(({ failure, isAwaited }) => isAwaited && failure === undefined);
  for (const closing of listening) closing.failure = asError(error);
  if (listening.length === 0) warn(error);
}

/** True if a consumer at or after `reader` has a promise that is yet to settle. */
export function isAwaitedAfter(reader: Sink<never> | undefined): boolean {
  return closingsAfter(reader).some((closing) => closing.isAwaited);
}

/** What the consumers at or after `reader` wait for. */
export function closingsAfter(reader: Sink<never> | undefined): Closing[] {
  return reader === undefined ? [] : [...sinksFrom(reader)].flatMap(({ closing }) => closing ?? []);
}
