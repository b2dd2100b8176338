// Faults of fairness.
import type { Planted } from './plant';

export const inFairness: Planted[] = [
  {
    name: 'the results of mapAsync come all at once',
    caughtBy: ['fairness', 'an async chain kept the event loop from turning'],
    flaws: { mapAsync: ({ usual }, work, options) => usual(work, options).collect().sequence() },
  },
  {
    name: 'map takes a microtask',
    caughtBy: ['fairness', 'a synchronous chain did not finish at once'],
    flaws: {
      map: ({ self }, transform: (value: number) => unknown) =>
        self.mapAsync(async (value) => [transform(value)]).pluck(0),
    },
  },
];
