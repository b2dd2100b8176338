import { Flag, type Trait } from './flag';

/** Where a channel stands. Only the channel itself changes that. */
export abstract class State {
  protected flags: number;
  /** 1 while a call to the sink is on the stack. It is no flag, so that sending only ever reads the flags. */
  protected busy = 0;

  constructor(traits: number) {
    this.flags = Flag.Paused | traits;
  }

  /** True if an item sent now would go straight to the sink. */
  get ready(): boolean {
    return ((this.flags & Flag.Blocked) | this.busy) === 0;
  }

  get paused(): boolean {
    return (this.flags & Flag.Paused) !== 0;
  }

  get finished(): boolean {
    return (this.flags & Flag.Finished) !== 0;
  }

  get stopped(): boolean {
    return (this.flags & Flag.Stopped) !== 0;
  }

  get ended(): boolean {
    return (this.flags & Flag.Ended) !== 0;
  }

  get destroyed(): boolean {
    return (this.flags & Flag.Destroyed) !== 0;
  }

  /** True if the channel is paused and empty, and no call through it is on the stack. */
  get idle(): boolean {
    return (this.flags & (Flag.Blocked | Flag.Running)) === (Flag.Paused as number) && this.busy === 0;
  }

  /** True while an item is being handed to the sink. */
  get sending(): boolean {
    return this.busy !== 0;
  }

  has(flag: Flag | Trait): boolean {
    return (this.flags & flag) !== 0;
  }
}
