import type { Channel } from '../core/channel';

/** What a plan needs of its stream. These members are left out of the published types, so they are no constraint. */
type Holder = NonNullable<Channel['stream']> & { _core: unknown };

/**
 * A stream that is only a description so far. Most are made, read to the end and dropped, which a reader can do with
 * no stages at all. Whatever else is done to one builds the stages, in just the state that they would have been in.
 */
export abstract class Plan<Handle> {
  declare readonly output?: undefined;
  stream!: Handle;

  get isPlan(): true {
    return true;
  }

  /** True if nothing is reading the stream, or has read it to its end. */
  abstract get isFresh(): boolean;

  /** Makes the stages, and gives each to the stream that was planned for it. */
  abstract build(): void;

  /** Gives the stream its stage. */
  protected become<Made extends { readonly output: Channel }>(stage: Made): Made {
    const holder = (stage.output.stream = this.stream as Holder);
    holder._core = stage.output;
    return stage;
  }
}
