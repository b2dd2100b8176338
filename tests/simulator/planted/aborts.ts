// Faults of aborts.
import type { _ } from '../../support';
import type { Planted } from './plant';

type Work = (value: number, context: _.TaskContext) => unknown;

export const inAborts: Planted[] = [
  {
    name: 'an abort waits behind a buffer',
    caughtBy: ['aborts', 'a callback started after an abort'],
    flaws: { buffer: ({ usual }, size) => usual(size).errors((error, push) => push(error)) },
  },
  {
    name: "a call's signal never fires",
    caughtBy: ['aborts', 'a call was not told of an abort'],
    flaws: {
      mapAsync: ({ usual }, work: Work, options) =>
        usual(
          (value: number, { index }: _.TaskContext) =>
            work(value, { index, signal: new AbortController().signal }),
          options,
        ),
    },
  },
  {
    name: 'done hears of an abort 1 ms late',
    caughtBy: ['aborts', 'an abort was slow to reach the consumer'],
    flaws: {
      done: ({ usual }, options) =>
        (usual(options) as unknown as Promise<void>).finally(
          () => new Promise((resolve) => setTimeout(resolve, 1)),
        ),
    },
  },
];
