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
  /** The stage is not passive, yet keeps no item: it sends, drops or opens each as it comes. */
  KeepsNothing = 1 << 18,
}

/** The state of a channel. It shares one number with the traits. */
export const enum Flag {
  /** The sink wants nothing, or there is none. */
  Paused = 1 << 0,
  /** Items wait in the backlog. */
  Backlog = 1 << 1,
  /** Nothing more is accepted; the end follows the backlog. */
  Finished = 1 << 2,
  /** A call to `produce` is on the stack. */
  Running = 1 << 3,
  /** Something changed during a call to the sink or the producer. */
  Again = 1 << 4,
  /** The end has been delivered. */
  Ended = 1 << 5,
  /** Finished from outside, so the producer is not at fault if it goes on. */
  Stopped = 1 << 6,
  Destroyed = 1 << 7,
  /** The stream has forks, so it takes no new direct reader. */
  Forked = 1 << 8,
  /** The producer is to return, so that it can go on in other code. */
  Yield = 1 << 9,
  Blocked = Paused | Backlog | Finished,
}
