import { inAborts } from './aborts';
import { inCalls } from './calls';
import { inCheckpoints } from './checkpoints';
import { inContext } from './context';
import { inFairness } from './fairness';
import { inLimits } from './limits';
import type { Planted } from './plant';
import { inPrograms } from './programs';
import { inTiming } from './timing';

export const planted: Planted[] = [
  inPrograms,
  inTiming,
  inLimits,
  inCalls,
  inCheckpoints,
  inAborts,
  inContext,
  inFairness,
].flat();
