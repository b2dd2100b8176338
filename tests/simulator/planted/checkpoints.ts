// Faults of `checkpoint`.
import type { _ } from '../../support';
import type { Numbers } from '../world';
import type { Flaw, Planted } from './plant';

type Steps = (rows: Numbers) => Numbers;
type Save = (row: unknown) => unknown;

const inCheckpoint = (name: string, rule: string, checkpoint: Flaw): Planted => ({
  name,
  caughtBy: ['checkpoints', rule],
  flaws: { checkpoint },
});

const TOO_SOON = 'a row was saved before it and all before it were done';

export const inCheckpoints: Planted[] = [
  inCheckpoint(
    'checkpoint never saves',
    'a job ended normally without a last save',
    ({ self }, steps: Steps) => steps(self),
  ),
  inCheckpoint(
    'checkpoint saves only at the end',
    'saves fell behind a busy source',
    ({ usual }, steps, save) => usual(steps, save, { every: 1e9, interval: Infinity }),
  ),
  inCheckpoint(
    'checkpoint ignores its interval',
    'no save came while the source was idle',
    ({ usual }, steps, save, options: _.CheckpointOptions) =>
      usual(steps, save, { ...options, interval: Infinity }),
  ),
  inCheckpoint('checkpoint does not wait for its steps', TOO_SOON, ({ usual }, steps: Steps, save, options) =>
    steps(usual((rows: Numbers) => rows, save, options)),
  ),
  inCheckpoint('checkpoint saves past an error', TOO_SOON, ({ usual }, steps: Steps, save, options) =>
    usual((rows: Numbers) => steps(rows).errors(() => {}), save, options),
  ),
  inCheckpoint(
    'checkpoint does not await a save',
    'saves overlapped, or came out of order',
    ({ usual }, steps, save: Save, options) =>
      usual(steps, (row: unknown) => void Promise.resolve(save(row)).catch(() => {}), options),
  ),
  inCheckpoint(
    'checkpoint restarts all steps',
    'steps restarted for no operator that the manual lists',
    ({ usual }, steps: Steps, save, options) =>
      usual((rows: Numbers) => steps(rows).concat([]), save, options),
  ),
  {
    name: 'a save does not wait for dead letters',
    caughtBy: ['checkpoints', TOO_SOON],
    flaws: {
      deadLetter: ({ usual }, target: unknown) =>
        usual(typeof target === 'function' ? (failure: unknown) => void (target as Save)(failure) : target),
    },
  },
  inCheckpoint(
    'checkpoint saves the row at which its source was cut short',
    'a restart lost rows',
    ({ self, usualOn }, steps, save: Save, options) => {
      let next = 0;
      const rows = self
        .tap(() => next++)
        .errors((error, push) => {
          Promise.resolve(save({ row: next })).catch(() => {});
          push(error);
        });
      return usualOn(rows, steps, save, options);
    },
  ),
  {
    name: 'tee leaves its writable open',
    caughtBy: ['checkpoints', 'a job ended normally with a writable unfinished'],
    flaws: { tee: ({ usual }, target) => usual(target, { end: false }) },
  },
];
