import type { Channel } from './channel';

/** When the engine takes its faster ways, which do just what the plain stages do. */
export const tuning = {
  /** Whether simple streams start as plans. */
  makesPlans: true,
  /** False once the program, or its runtime, has forbidden `new Function`. */
  mayGenerateCode: true,
  /** Is shown a channel that has none, first when it has sent `interval` values. */
  compile: undefined as ((channel: Channel) => void) | undefined,
  interval: 256,
  /** How many values must have gone through pipelines of one shape before it is compiled. */
  threshold: 131_072,
};
