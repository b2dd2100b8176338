import type { Channel } from './channel';

/**
 * The reading end of a channel. It is called only while it wants items, never re-entered, and
 * never called after `end`.
 */
export interface Sink<T> {
  /** The channel being read. The core keeps this current, so never hold on to a copy. */
  input: Channel | undefined;
  /** Where this sink's results go; a terminal has none. */
  readonly output?: Channel;
  /** What `explain` calls it. */
  readonly name?: string;
  /** A placeholder gives way to any real reader. */
  readonly isPlaceholder?: boolean;
  /** The sink emits `error` on the stream it reads, so nobody else should. */
  readonly reportsErrors?: boolean;
  /** A promise waits on it, so it must not be left to write to a stream that nobody reads. */
  readonly hasPromise?: boolean;
  /** Cancels its work in flight, because the stream that it reads has been aborted. */
  dropWork?(): void;
  /** For `explain`: why a terminal wants nothing, in words that complete "waiting for …". */
  waitingFor?(): string | undefined;
  /** For `explain`: the channels that it feeds, where those are not just `output`. */
  branches?(): Channel[];
  /** For `explain`: the branches that keep it from reading now. */
  blockers?(): Channel[];
  value(value: T): void;
  error(error: unknown): void;
  end(): void;
}

/** Compiled code that does to a value just what a channel's sink would, only faster. */
export interface Shortcut<T> {
  /** Stands in for the sink's `value`. */
  value(value: T): void;
  /** Calls `value` with an array's items until it meets `nil`, or anything happens to the channel. */
  readArray(cursor: Cursor): void;
  /** As `readArray`, round after round of an item from each array, until anything happens to one of those too. */
  readInTurn(round: Round): void;
}

/** A place in an array. `index` moves past each item before the item is sent. */
export interface Cursor {
  readonly items: readonly unknown[];
  index: number;
}

/** Arrays that take turns, each with its paused channel. */
export interface Round {
  readonly cursors: readonly (Cursor & { readonly output: Channel })[];
  /** How many have had their turn in the current round. It moves before the item is sent. */
  turn: number;
}

/** Why a producer is stopped before its end. */
export interface Release {
  /** The operator or terminal that stopped reading. */
  readonly by: string;
  /** An early finish closes only resources; a cancellation closes everything. */
  readonly early: boolean;
  /** What went wrong, if that is why. */
  readonly error?: unknown;
  /** Whether that is an abort or a `destroy(error)`, of which observers are told. */
  readonly isAbort?: boolean;
}

/** The writing end of a channel. */
export interface Producer {
  /** The operator's public name, for errors and `explain`. */
  readonly name: string;
  /** Whether something outside would stay open if this were simply dropped. */
  readonly holdsResource: boolean;
  /** Whether the stream outlives its reader, so that a release stops here. */
  readonly isShared?: boolean;
  /** Whether the program feeds this through `write`. */
  readonly isWrittenByHand?: boolean;
  /** Whether its trunk goes on without it when it is not read, as with a lane of `diverge`. */
  readonly isPassedOver?: boolean;
  /** Whether its waiting items only ever get fewer. */
  readonly hasFixedItems?: boolean;
  /** Whether its errors have been emitted elsewhere already, as those of `each` have. */
  readonly reportsErrors?: boolean;
  /** The reader wants items and none is held. Never re-entered, but may be called again at any time. */
  produce(): void;
  /** The reader wants nothing for now. */
  stall(): void;
  /** Frees timers, listeners and work in flight. Runs once, with no argument at a natural end. */
  dispose(release?: Release): void;
  /** The channels that it reads or was handed. The core releases them. */
  inputs(): Iterable<Channel>;
  /** Whether the end is all that is left to send, or else the input of which the same is to be asked. */
  isSpent?(): boolean | Channel | undefined;
  /** The shared channel behind a fork, an observer or a route, which is not its own to release. */
  trunk?(): Channel | undefined;
  /** Items in hand that have not been sent. */
  waitingItems?(): Iterable<unknown>;
  /** On a stage that opens its items: the channel through which to release one never opened. */
  adopt?(item: unknown): Channel | undefined;
  /** Lets go of a resource that `produce` can take up again. */
  suspend?(): void;
  /** Sends what is held back: at the end of the input, and when a flowing stream is destroyed. */
  flush?(): void;
  /** The channel that takes the stream's writes, when that is not its output. */
  inlet?(): Channel | undefined;
  /** The program called `resume()` on a stream that it had already resumed. */
  force?(): void;
  /** A reader came or went; see `Flag.WatchesReader`. */
  readerChanged?(): void;
  /** For `explain`: completes "waiting for …" when the stage itself is what holds things up. */
  waitingFor?(): string | undefined;
  /** For `explain`: how many items it has read ahead. */
  heldCount?(): number;
  /** For `explain`: what is worth knowing of a stage that waits on its inputs, in words that follow its name. */
  remark?(): string | undefined;
}
