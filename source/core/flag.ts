/** The bits of `Channel.flags`. */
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
  /** The producer's `readerChanged` is to be called. */
  WatchesReader = 512,
  /** The stream has forks, so it takes no new direct reader. */
  Forked = 1024,
  /** The producer has one input, passes demand straight to it, and has nothing to dispose of. */
  Passive = 2048,
  /** Its reader stopped on purpose, and no other has come since. */
  Abandoned = 4096,
  Blocked = Paused | Busy | Backlog | Finished,
}
