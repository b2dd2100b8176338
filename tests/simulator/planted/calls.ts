// Faults of `mapBatches` and `expand`.
import type { _ } from '../../support';
import { type Planted, withOptions } from './plant';

type Options = _.BatchesOptions<number>;
type Visit = (value: unknown, context: _.ExpandContext<unknown>) => Promise<unknown>;

const inBatches = (name: string, rule: string, change: (options: Options) => Options): Planted => ({
  name,
  caughtBy: ['batches', rule],
  flaws: { mapBatches: withOptions((options: Options) => ({ ...options, ...change(options) })) },
});

export const inCalls: Planted[] = [
  inBatches('mapBatches ignores within', 'a batch was late', () => ({ within: undefined })),
  inBatches('mapBatches does not wait to fill a batch', 'a batch was early', () => ({ within: 1 })),
  inBatches('a bad value fails its whole batch', 'batches gave wrong results', () => ({
    isolate: undefined,
    retry: undefined,
  })),
  inBatches('mapBatches halves at an outage', 'a batch had the wrong values', () => ({
    isolate: () => true,
  })),
  inBatches('a batch weighs 1', "a limiter's rate was exceeded", () => ({ weight: undefined })),
  {
    name: 'expand ignores unique',
    caughtBy: ['expansions', 'work was done that does not count'],
    flaws: {
      expand: ({ usual }, visit, options: object) => usual(visit, { ...options, unique: undefined }).take(50),
    },
  },
  {
    name: 'what a failed attempt adds counts',
    caughtBy: ['expansions', 'work was done that does not count'],
    flaws: {
      expand: ({ usual }, visit: Visit, options) =>
        usual((...given: Parameters<Visit>) => visit(...given).catch(String), options),
    },
  },
  {
    name: 'expand ends when its source does',
    caughtBy: ['expansions', 'a stream ended with work left'],
    flaws: {
      expand({ self, usualOn }, visit, options) {
        const ending = new AbortController();
        return usualOn(
          self.onDestroy(() => ending.abort()),
          visit,
          options,
        ).takeUntil(ending.signal);
      },
    },
  },
  {
    name: 'a save does not wait for what expand has added',
    caughtBy: ['checkpoints', 'a row was saved before it and all before it were done'],
    flaws: {
      expand: ({ usual }, visit: Visit, options) =>
        usual(
          (value: unknown, { index, signal }: _.TaskContext) => visit(value, { index, signal, add() {} }),
          options,
        ),
    },
  },
];
