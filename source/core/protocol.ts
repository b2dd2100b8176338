import type { Channel } from './channel';
import type { Closing } from './closing';
import type { Fault } from './fault';
import type { Keeper } from './ownership';
import type { Trunk } from './trunk';

/**
 * The reading end of a channel. It is called only while it wants items, is never re-entered, and is
 * never called after `end`.
 */
export interface Sink<T> extends Described {
  /** The channel being read. The core keeps this current, so never keep a copy. */
  input: Channel | undefined;
  /** Where this sink's results go. That channel owns `input`. A consumer has none. */
  readonly output?: Channel;
  value(value: T): void;
  error(fault: Fault): void;
  end(): void;
  /** Set on a sink that opens or awaits its values, to look after those that wait for it. */
  readonly keeper?: Keeper | undefined;
  /** Set on a sink that waits for the clean-up of what it reads. */
  readonly closing?: Closing | undefined;
  /** True if any real reader may take this sink's place. */
  readonly isPlaceholder?: boolean;
  /** True if the sink emits `error` on the stream that it reads, so that nobody else should. */
  readonly reportsErrors?: boolean;
}

/** The writing end of a channel. What it must close is not asked of it: see `Channel.own`. */
export interface Producer extends Described {
  /** The operator's public name, for errors and `explain`. */
  readonly name: string;
  /** The reader wants items and none is held. Never re-entered, but may be called again at any time. */
  produce(): void;
  /** The reader wants nothing for now. */
  stall(): void;
  /** Sends what is held back. Called at the end of the input, and when a flowing stream is destroyed. */
  flush?(): void;
  /** The channel that takes the program's writes, if that is not the output. */
  inlet?(): Channel | undefined;
  /** True if it has nothing of its own left to send, so that it is at its end if its inputs are. */
  isSpent?(): boolean;
  /** Set on a branch: what feeds it and its siblings. */
  readonly trunk?: Trunk<unknown>;
  /** True if the stream has other users than its reader, so that a release stops here. */
  readonly isShared?: boolean;
  /** Called when a reader comes or goes, if the channel has `Trait.WatchesReader`. */
  readerChanged?(): void;
}

export interface Described {
  /** For `explain` alone. It must change nothing. */
  describe?(): Description;
}

export interface Description {
  /** A consumer's name. */
  name?: string;
  /** Completes "waiting for …", if the stage or consumer is itself what holds things up. */
  waitingFor?: string | undefined;
  /** What is worth knowing of a stage that waits for its inputs, in words that follow its name. */
  remark?: string | undefined;
  /** How many items it has read ahead. */
  heldCount?: number;
}

/** Compiled code that does just what a channel's two ends would, only faster. */
export interface Shortcut<T> {
  /** Stands in for the sink's `value`. */
  value(value: T): void;
  /** Stands in for the producer's `produce`. */
  readonly produce: (() => void) | undefined;
}
