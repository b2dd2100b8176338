// The operators that wait: for a promise, for the clock or for their reader.
import type { _ } from '../../support';
import { anything, fromAll, fromEach, inAnyOrder, keeping, same, someOf } from '../model';
import type { Part } from '../part';
import type { Operator } from '.';
import { add, EARLY, isOdd, total } from './synchronous';

const echo = (p: Part) => p.task((value: number) => value);
const several = ({ n }: Part) => ({ concurrency: n + 1 });

const halfOf = (value: number) => (value > 1 && value < 100 ? [value >> 1] : []);
const halvesOf = (value: number): number[] => [value, ...halfOf(value).flatMap(halvesOf)];
const halving = (p: Part) => (value: number, context: _.ExpandContext<number>) => {
  halfOf(value).forEach(context.add);
  return echo(p)(value, context);
};

/** Makes the stream of a wrapped callback, with steps after it that keep the odd values. */
const oddCall = (p: Part) => (value: number) =>
  p._.wrapCallback((done: (error: Error | null, result: number) => void) =>
    p.wait(() => done(p.failsNow() ? p.fault() : null, value)),
  )()
    .map(p.callback(Number))
    .filter(isOdd);
const odds = keeping(isOdd);

export const asynchronous: Record<string, Operator> = {
  mapAsync: { build: (s, p) => s.mapAsync(echo(p), several(p)), model: same },
  'mapAsync, unordered': {
    build: (s, p) => s.mapAsync(echo(p), { ...several(p), ordered: false }),
    model: inAnyOrder(),
  },
  'mapAsync with a time-out': {
    build: (s, p) => s.mapAsync(echo(p), { ...several(p), timeout: 2 }),
    model: same,
  },
  'mapAsync with retries': {
    build: (s, p) => s.mapAsync(echo(p), { ...several(p), timeout: 4, retry: { attempts: 2, delay: p.n } }),
    model: same,
  },
  'limiter with a key': {
    build(s, p) {
      const limiter = p._.limiter({ concurrency: 2 });
      return s.mapAsync(echo(p), { ...several(p), limiter, key: (value) => value % 2, ordered: false });
    },
    model: inAnyOrder(),
  },
  'limiter that pauses and changes its concurrency': {
    build(s, p) {
      const limiter = p._.limiter({ concurrency: 1 });
      p.strike(() => (limiter.pause(p.n), (limiter.concurrency = 3)));
      return s.mapAsync(echo(p), { limiter, key: isOdd, readAhead: p.n + 2 });
    },
    model: same,
  },
  'limiter with a rate, shared by two stages': {
    build(s, p) {
      const limiter = p._.limiter({ concurrency: p.n + 1, rate: { count: 2, per: 3 } });
      return s.mapAsync(echo(p), { limiter, retry: { attempts: 2 } }).tapAsync(echo(p), { limiter });
    },
    model: same,
  },
  'mapAsync of promises': {
    build: (s, p) =>
      s
        .map((value) => p.pause().then(p.callback(() => value)))
        .buffer(p.n + 1)
        .mapAsync((promise) => promise),
    model: same,
  },
  'mapAsync with keyConcurrency, new with expand': {
    build: (s, p) =>
      s.mapAsync(echo(p), { concurrency: 3, key: isOdd, keyConcurrency: p.n + 1, timeout: 2, readAhead: 5 }),
    model: same,
  },
  'limiter with weights, rates and run, new with expand': {
    build(s, p) {
      const rate = [
        { count: 3, per: 2 },
        { count: 5, per: 7 },
      ];
      const limiter = p._.limiter({ rate });
      limiter.pause(5);
      p.strike(() => limiter.resume());
      return s
        .mapAsync(echo(p), { ...several(p), limiter, weight: (value) => Math.abs(value % 4) })
        .mapAsync((value, { signal }) => limiter.run(() => value, { signal, priority: p.n - 1 }));
    },
    model: same,
  },
  mapBatches: {
    build: (s, p) =>
      s.mapBatches(
        p.task((values: number[]) => values),
        { size: p.n + 1, concurrency: 2 },
      ),
    model: same,
  },
  'mapBatches, unordered and within a time': {
    build: (s, p) =>
      s.mapBatches(
        p.task(() => {}),
        { ...several(p), size: 3, within: p.n, ordered: false },
      ),
    model: inAnyOrder(),
  },
  'mapBatches that halves or retries': {
    build: (s, p) =>
      s.mapBatches(
        p.task(() => {}),
        { size: 4, isolate: () => isOdd(p.n), timeout: 4, retry: { attempts: 2 } },
      ),
    model: same,
  },
  expand: {
    build: (s, p) => s.expand(halving(p), several(p)),
    model: inAnyOrder(fromEach(halvesOf)),
  },
  'expand with unique, keys and retries': {
    build: (s, p) =>
      s.expand(halving(p), { ...several(p), unique: Number, key: isOdd, timeout: 4, retry: { attempts: 2 } }),
    model: inAnyOrder((input) => ({ ...input, values: [...new Set(input.values.flatMap(halvesOf))] })),
  },
  filterAsync: { build: (s, p) => s.filterAsync(p.task(isOdd), several(p)), model: keeping(isOdd) },
  tapAsync: { build: (s, p) => s.tapAsync(echo(p), several(p)), model: same },
  reduceAsync: { build: (s, p) => s.reduceAsync(0, p.task(add)), model: fromAll((all) => [total(all)]) },

  nfcall: {
    build: (s, p) =>
      s
        .map(
          (value) => (done: (error: Error | null, result: number) => void) =>
            p.wait(() => done(p.failsNow() ? p.fault() : null, value)),
        )
        .nfcall([])
        .parallel(p.n + 1)
        .map(Number),
    model: same,
  },
  'flatMap to calls': { build: (s, p) => s.flatMap(oddCall(p)), model: odds },
  'parallel of calls': { build: (s, p) => s.map(oddCall(p)).parallel(p.n + 1), model: odds },
  'mergeWithLimit of calls': {
    build: (s, p) => s.map(oddCall(p)).mergeWithLimit(p.n + 1),
    model: inAnyOrder(odds),
  },

  consume: {
    build: (s, p) =>
      s.consume<number>((error: Error | null, value, push, next) => {
        p.note('is called');
        p.wait(() => {
          push(error, value);
          if (!p._.isNil(value)) next();
        });
      }),
    model: same,
  },
  'consume that runs ahead': {
    build: (s, p) =>
      s.consume<number>((error: Error | null, value, push, next) => {
        push(error, value);
        if (p._.isNil(value)) return;
        if (error === null) push(null, value);
        p.wait(next);
      }),
    model: fromEach((value) => [value, value]),
  },

  throttle: { build: (s, { n }) => s.throttle(n), model: someOf() },
  debounce: { build: (s, { n }) => s.debounce(n), model: someOf() },
  ratelimit: { build: (s, { n }) => s.ratelimit(n + 1, 3), model: same },
  batchWithTimeOrCount: { build: (s, { n }) => s.batchWithTimeOrCount(n, 3).sequence(), model: same },
  timeout: { build: (s, { n }) => s.timeout(n + 1), model: same, traits: EARLY },
  heartbeat: { build: (s, { n }) => s.heartbeat(n + 1, NaN).reject(Number.isNaN), model: same },
  latest: {
    build: (s, { n }) => s.latest().take(n + 1),
    model: anything,
    traits: ['finishes early', 'reads unasked'],
  },
  buffer: { build: (s, { n }) => s.buffer(n + 1), model: same },
  'buffer, newest first': { build: (s, { n }) => s.buffer(n + 1, { order: 'lifo' }), model: inAnyOrder() },
  'buffer that drops': {
    build: (s, { n }) => s.buffer(2, { overflow: isOdd(n) ? 'dropOldest' : 'dropNewest' }),
    model: someOf(),
  },
  'buffer that fails when full': { build: (s, { n }) => s.buffer(n + 1, { overflow: 'error' }), model: same },
};
