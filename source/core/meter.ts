import type { Channel } from './channel';
import type { Fault } from './fault';
import type { Sink } from './protocol';

/**
 * What a monitored channel tells of itself. A meter that is given a method calls it on the channel, at once,
 * so that it can time the call.
 */
export interface Meter {
  /** Kept here for the compiler, since the channel's own countdown is the meter's. */
  untilCompiler: number;
  /** The countdown has run out at this value. */
  value<T>(receive: (this: Channel<T>, value: T) => void, value: T): void;
  error(receive: (this: Channel, fault: Fault) => void, fault: Fault): void;
  end(receive: (this: Channel) => void): void;
  resume(flow: (this: Channel) => void): void;
  connected(sink: Sink<never>): void;
  /** The reader is about to leave, or the channel to close. */
  leaving(): void;
  /** The hub that reads the channel has a new branch. */
  branched(branch: Channel): void;
  /** Makes one attempt at an async call of the channel's stage. */
  call<T, Attempt extends object>(
    callback: (value: T, attempt: Attempt) => unknown,
    value: T,
    attempt: Attempt,
    isRetry: boolean,
  ): unknown;
  /** The attempt is over, and the stage is about to act on that. */
  concluded(attempt: object, outcome: Outcome, error?: unknown): void;
}

export const enum Outcome {
  Succeeded,
  Failed,
  Cancelled,
}
