import { keepFromCrashing } from '../support/protection';
import type { Channel } from './channel';
import type { Context } from './context';
import type { Sink } from './protocol';

// What a channel can own. `Owner` keeps the register, and `release.ts` acts on it.

/** Why a stage is closed before its end. */
export interface Release {
  /** The operator or consumer that stopped reading. */
  readonly by: string;
  /** An early finish closes only what holds a resource; a cancellation closes everything. */
  readonly early: boolean;
  /** What went wrong, if that is why. */
  readonly error?: unknown;
  /** True if the error is that of an abort or of `destroy(error)`. */
  readonly isAbort?: boolean | undefined;
  /** True if the reader that left would have opened the values. */
  readonly isOpened?: boolean;
  /** The sink at or after which somebody may be waiting for the clean-up. */
  readonly reader?: Sink<never> | undefined;
  /** After an early finish: the context of the consumer, for the calls that it had asked for. */
  readonly context?: Context | undefined;
}

/** Something outside that must be closed: a timer, a listener, a file, work in flight. */
export interface Resource {
  /** False while nothing would be left open if this were simply dropped. */
  readonly isOpen?: boolean;
  /** Called once, with no cause at the stream's own end. A promise that it gives is the clean-up's. */
  close(cause?: Release): unknown;
  /** Called when a source that is shared, or is not open, has lost its reader but may get another. */
  suspend?(cause: Release): void;
}

/** A stream that a stage was handed and has yet to read. It is the stage's only while nobody else reads it. */
export interface Handed {
  /** @internal */
  _outlet(): Channel | undefined;
}

/**
 * Looks after values that wait for a stage that will open or await them, such as files on their way to
 * `merge`. That stage names the keeper, and the core hands it to every channel upstream.
 */
export interface Keeper {
  /** True if the values are opened just as they are, so that even one that comes too late is ours to close. */
  readonly isDirect: boolean;
  /** The keeper of the values from which these are made. */
  readonly indirect: Keeper;
  /** Keeps a value from crashing the process, or losing data, while it waits. Says whether it had to. */
  guard(value: object): boolean;
  /** The channel through which to release a value that will never be opened, if it is a source. */
  adopt(value: unknown): Channel | undefined;
}

/** Guards values that may be sources or promises, and leaves it to others to close them. */
export const GUARDS: Keeper = {
  isDirect: false,
  get indirect() {
    return GUARDS;
  },
  guard: keepFromCrashing,
  adopt: () => undefined,
};
