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
  /** What the stage holds are whole values, which go out ahead of the error if its source fails. */
  Salvages = 1 << 18,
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

/** What others have found out about a channel, and noted on it. It shares one number with the flags. */
export const enum Note {
  /** An early finish has left the stage as it was, with work that may still open something. */
  SurvivedEarlyFinish = 1 << 20,
  /** None of the waiting values needs releasing, until another value has to wait. */
  HasNoWaitingSources = 1 << 21,
  /** Work was cancelled or dropped unfinished: the stage's own, or that of a branch which read this channel. */
  LostWork = 1 << 22,
  /** `pull` has given the failure. The end comes next, or a loop of pulls would never stop. */
  FailureWasPulled = 1 << 23,
  /** The stage has been asked to say which value each of its promises is for. */
  Blames = 1 << 24,
  /** The compiler has counted the run that starts here. */
  Counted = 1 << 25,
  /** An early finish has suspended something at or behind this channel, which the next demand must wake. */
  Suspended = 1 << 26,
  /** No reader has come since this was noted. */
  Untouched = 1 << 27,
  /** A stage at or behind this channel is to be told when its items have a consumer. */
  AwaitsConsumer = 1 << 28,
  /** The channel has a meter, so each of its values must be handed over to be counted. */
  Monitored = 1 << 29,
}
