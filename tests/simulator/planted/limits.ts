// Faults of concurrency, keys, limiters and retries.
import type { _ } from '../../support';
import { type Flaw, type Planted, withOptions } from './plant';

type Options = _.AsyncOptions<number>;

const inMapAsync = (name: string, rule: string, change: (options: Options) => Options): Planted => ({
  name,
  caughtBy: ['limits', rule],
  flaws: { mapAsync: withOptions((options: Options) => ({ ...options, ...change(options) })) },
});

const inLimiter = (name: string, rule: string, flaw: Flaw): Planted => ({
  name,
  caughtBy: ['limits', rule],
  flaws: { '_.limiter': flaw },
});

const UNUSED = 'a call waited though its limits had room';

const ratesOf = ({ rate = [] }: _.LimiterOptions) => [rate].flat();

export const inLimits: Planted[] = [
  inMapAsync('the limiter is ignored', "a limiter's concurrency was exceeded", (options) => ({
    limiter: undefined,
    concurrency: options.concurrency ?? options.limiter?.concurrency,
  })),
  inMapAsync('keys are ignored', 'calls with one key overlapped, or came out of order', () => ({
    key: undefined,
  })),
  inMapAsync('all values have one key', UNUSED, ({ key }) => ({ key: key && (() => 0) })),
  inMapAsync(
    'mapAsync makes one call too many',
    "an operator's concurrency was exceeded",
    ({ concurrency }) => ({
      concurrency: concurrency && concurrency + 1,
    }),
  ),
  inMapAsync('mapAsync makes one call at a time', UNUSED, () => ({ concurrency: 1 })),
  inMapAsync('readAhead has no limit', 'an operator read too far ahead', () => ({ readAhead: 1000 })),
  inMapAsync('results lose their order', 'calls gave wrong results', () => ({ ordered: false })),
  inMapAsync('a retry does not wait', 'a retry came too soon', ({ retry }) => ({
    retry: retry && { ...retry, delay: 0 },
  })),
  inMapAsync('keyConcurrency is ignored', UNUSED, () => ({ keyConcurrency: 1 })),
  inMapAsync('readAhead needs a key', UNUSED, ({ key, readAhead }) => ({
    readAhead: key === undefined ? undefined : readAhead,
  })),
  inMapAsync('a key has no grace', 'a key did not wait for a call that had timed out', () => ({ grace: 0 })),
  inMapAsync('grace has no end', UNUSED, () => ({ grace: Infinity })),
  inMapAsync('every call weighs 1', "a limiter's rate was exceeded", () => ({ weight: undefined })),
  inMapAsync(
    'a later stream goes before its equals',
    'a call overtook another at the limiter',
    ({ priority = 0 }) => ({
      priority: priority + performance.now() / 1e9,
    }),
  ),
  inMapAsync('priority is ignored', 'a call overtook another at the limiter', () => ({
    priority: undefined,
  })),
  {
    name: 'a key goes on while its failure is in a buffer',
    caughtBy: ['limits', 'a key ran past a failure'],
    flaws: {
      mapAsync: ({ usual }, work, options?: Options) =>
        options?.key === undefined ? usual(work, options) : usual(work, options).buffer(1),
    },
  },
  inMapAsync('a call never times out', 'a call outlived its time-out', () => ({ timeout: undefined })),
  inLimiter("the limiter's rate is ignored", "a limiter's rate was exceeded", ({ usual }, options: object) =>
    usual({ ...options, rate: undefined }),
  ),
  inLimiter("the limiter's period is 1 ms too long", UNUSED, ({ usual }, options: _.LimiterOptions) =>
    usual({ ...options, rate: ratesOf(options).map((rate) => ({ ...rate, per: rate.per + 1 })) }),
  ),
  inLimiter(
    "only a limiter's first rate holds",
    "a limiter's rate was exceeded",
    ({ usual }, options: _.LimiterOptions) => usual({ ...options, rate: ratesOf(options)[0] }),
  ),
  inLimiter('limiter.resume does nothing', UNUSED, ({ usual }, options) =>
    Object.assign(usual(options), { resume() {} }),
  ),
  inLimiter('limiter.run does not wait', "a limiter's concurrency was exceeded", ({ usual }, options) =>
    Object.assign(usual(options), { run: async (call: () => unknown) => await call() }),
  ),
  inLimiter('limiter.waiting is always 0', "a limiter's counts were wrong", ({ usual }, options) =>
    Object.defineProperty(usual(options), 'waiting', { value: 0 }),
  ),
  inLimiter(
    'limiter.pause does nothing',
    'a call started while its limiter was paused',
    ({ usual }, options) => Object.assign(usual(options), { pause() {} }),
  ),
  {
    name: 'parallel reads one source at a time',
    caughtBy: ['limits', UNUSED],
    flaws: { parallel: ({ usual }) => usual(1) },
  },
  {
    name: 'mergeWithLimit has no limit',
    caughtBy: ['limits', "an operator's concurrency was exceeded"],
    flaws: { mergeWithLimit: ({ usual }) => usual(1000) },
  },
  {
    name: 'a value joins the line of the limiter late',
    caughtBy: ['limits', "a limiter's counts were wrong"],
    flaws: { mapAsync: ({ self, usualOn }, work, options) => usualOn(self.buffer(10), work, options) },
  },
];
