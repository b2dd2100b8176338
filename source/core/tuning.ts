import type { Channel } from './channel';

/** How a busy channel gets a `Shortcut`. */
export const tuning = {
  /** Is shown a channel that has none, first when it has sent `interval` values. */
  compile: undefined as ((channel: Channel) => void) | undefined,
  interval: 256,
  /** How many values must have gone through pipelines of one shape before it is compiled. */
  threshold: 131_072,
};
