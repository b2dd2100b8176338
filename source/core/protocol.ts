import type { Channel } from './channel';
import type { Closing } from './closing';
import type { Context } from './context';
import type { Fault, FaultOrigin } from './fault';
import type { Nature } from './nature';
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
  /** For a consumer that holds items for its own reader, or has a destination: fails that at once, even if it is stalled. */
  interrupt?(error: unknown): void;
  /** Set on a sink that opens or awaits its values, to look after those that wait for it. */
  readonly keeper?: Keeper | undefined;
  /** Set on a sink that waits for the clean-up of what it reads. */
  readonly closing?: Closing | undefined;
  /** True if any real reader may take this sink's place. */
  readonly isPlaceholder?: boolean;
  /** True if the sink is a real reader, but for now would let another take its place. */
  readonly givesWay?: boolean;
  /** True if the sink emits `error` on the stream that it reads, so that nobody else should. */
  readonly reportsErrors?: boolean;
  /** Of a consumer: true if it hands its items to something that may wait, and false if it keeps them to itself. */
  readonly handsOn?: boolean;
  /** True if its items go no further, and only tell the stage when to act. The stage does not wait for them. */
  readonly onlyWatches?: boolean;
  /** Set on a sink that sends its errors around the stages that follow it, to this channel. */
  readonly bypass?: Channel | undefined;
  /** Set on a trunk: the outputs that it has beside `output`. */
  readonly branches?: ReadonlySet<{ readonly output: Channel }>;
  /** The async context of the consumer: this sink, or the one that its items go on to. */
  context?: Context | undefined;
}

/** The writing end of a channel. What it must close is not asked of it: see `Channel.own`. */
export interface Producer extends Described {
  /** The operator's public name, for errors and `explain`. */
  readonly name: string;
  /** What the program has called it, with `named`. */
  label?: string;
  /** The name of its async callback, which tells it from like stages if it has no label. */
  readonly callbackName?: string | undefined;
  /** Where the program made it, under `NODE_DEBUG=strath`. */
  site?: string;
  readonly nature: Nature;
  /** Set by `Channel.keep`. It is here, so that a stage which queues nothing pays nothing. */
  queuedValues?: Iterable<unknown> | undefined;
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
  /** Called when its items first lead to a consumer, which may ask only later, if it has noted `AwaitsConsumer`. */
  consumerCame?(): void;
  /** For a stage that reads plans in place: has their stages built and attached, as somebody is about to look. */
  reveal?(): void;
  /** For a source that gives a promise's result, or may come to: says what a rejection is put down to. */
  blame?(origin: FaultOrigin): void;
  /** For a stage whose results may be promises: has it show each result, and the value that it was made of. */
  showResults?(show: (result: unknown, value: unknown) => void): void;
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
  /** What must be said of the stage whatever the stream waits for, in words that follow its name. */
  notice?: string | undefined;
  /** How many items it has read ahead. */
  heldCount?: number;
}

/** Compiled code that does just what a channel's two ends would, only faster. */
export interface Shortcut<T> {
  /** Stands in for the sink's `value`. */
  value(value: T): void;
  /** Stands in for the producer's `produce`. */
  readonly produce: (() => void) | undefined;
  /** How many of the later channels, which are fused to it, are handing over a value now. */
  readonly depth: number;
  /** Separates those channels. It may fuse them again at a later value. */
  dissolve(): void;
}
