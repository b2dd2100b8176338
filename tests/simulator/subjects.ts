import { programs } from './programs';
import type { Subject } from './search';
import { aborts } from './trials/aborts';
import { batches } from './trials/batches';
import { checkpoints } from './trials/checkpoints';
import { context } from './trials/context';
import { expansions } from './trials/expansions';
import { fairness } from './trials/fairness';
import { limits } from './trials/limits';
import { timing } from './trials/timing';
import { windows } from './trials/windows';

export const trials: Subject[] = [
  timing,
  windows,
  limits,
  batches,
  expansions,
  checkpoints,
  aborts,
  context,
  fairness,
];

export const subjects: Subject[] = [programs, ...trials];
