/** What is always true of a channel, as its stage declares. */
export const enum Trait {
  None = 0,
  /** The stage has one input and only reacts to it, so demand goes straight from the output to the input. */
  Passive = 1 << 12,
  /** The values are those of the stage's inputs, unchanged. */
  Verbatim = 1 << 13,
  /** The program feeds the stream through `write`. */
  Written = 1 << 14,
  /** The stream's errors have been emitted on another stream already, as those of `each` have. */
  Quiet = 1 << 15,
  /** The producer's `readerChanged` is to be called. */
  WatchesReader = 1 << 16,
  /** The call stack starts afresh here. */
  BreaksStack = 1 << 17,
}

/** The state of a channel. It shares one number with the traits. */
export const enum Flag {
  /** The sink wants nothing, or there is none. */
  Paused = 1,
  /** A call to the sink is on the stack. */
  Busy = 2,
  /** Items wait in the backlog. */
  Backlog = 4,
  /** Nothing more is accepted; the end follows the backlog. */
  Finished = 8,
  /** A call to `produce` is on the stack. */
  Running = 16,
  /** Something changed while `Busy` or `Running`. */
  Again = 32,
  /** The end has been delivered. */
  Ended = 64,
  /** Finished from outside, so the producer is not at fault if it goes on. */
  Stopped = 128,
  Destroyed = 256,
  /** The stream has forks, so it takes no new direct reader. */
  Forked = 512,
  /** The producer is to return, so that it can go on in other code. */
  Yield = 1024,
  Blocked = Paused | Busy | Backlog | Finished,
}
