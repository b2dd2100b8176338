// The operators that never wait. `s` is the stream, and `p` the running part.
import type { _ } from '../../support';
import { digest, fromAll, fromEach, keeping, same } from '../model';
import type { Part } from '../part';
import type { Numbers } from '../world';
import type { Operator } from '.';

export const EARLY: Operator['traits'] = ['finishes early'];

export const add = (a: number, b: number) => a + b;
export const ascending = (a: number, b: number) => a - b;
export const total = (all: number[]) => all.reduce(add, 0);
export const isOdd = (value: number) => value % 2 === 1;
const ifAny = (all: number[], result: number) => (all.length === 0 ? [] : [result]);
const totals = (all: number[]) => all.map((_value, index) => total(all.slice(0, index + 1)));
const firstAbove = (all: number[], limit: number) => [...all, Infinity].findIndex((value) => value > limit);
const firstOfEach = (all: number[], key: (value: number) => number) =>
  all.filter((value, index) => all.findIndex((other) => key(other) === key(value)) === index);

/** Cuts the values into runs, and gives the digest of each. */
export function runs(all: number[], belongs: (run: number[], value: number) => boolean): number[] {
  const found: number[][] = [];
  for (const value of all) {
    const run = found.at(-1);
    if (run !== undefined && belongs(run, value)) run.push(value);
    else found.push([value]);
  }
  return found.map(digest);
}

/**
 * If the source fails for good, the values that are held go out ahead of the error, in a batch that the model
 * would have filled further. Only such a batch is excused: one that empties the operator, after a fault.
 */
function batches(s: Numbers, p: Part, group: (values: Numbers) => _.Stream<number[]>): Numbers {
  let held = 0;
  return group(s.tap(() => held++)).map((batch) => {
    if ((held -= batch.length) === 0 && p.world.hasLossyFault) p.excuse();
    return digest(batch);
  });
}

const records = (s: Numbers) => s.map((value) => ({ value, isOdd: isOdd(value) }));
const above = (p: Part, limit = p.n) => p.callback((value: number) => value > limit);

/** A transducer that gives each value twice. */
const twice = (next: _.Transformer<number>): _.Transformer<number> => ({
  '@@transducer/init': () => next['@@transducer/init'](),
  '@@transducer/result': (result) => next['@@transducer/result'](result),
  '@@transducer/step': (result, value) =>
    next['@@transducer/step'](next['@@transducer/step'](result, value), value),
});

const mapping: Record<string, Operator> = {
  map: {
    build: (s, p) => s.map(p.callback((value) => value + p.n)),
    model: fromEach((value, n) => [value + n]),
  },
  'map to nil': {
    build: (s, p) => s.map((value) => (value > p.n + 4 ? p._.nil : value)),
    model: fromAll((all, n) => all.slice(0, firstAbove(all, n + 4))),
    traits: EARLY,
  },
  tap: { build: (s, p) => s.tap(p.callback(() => {})), model: same },
  invoke: { build: (s) => s.invoke('valueOf', []), model: same },
  withIndex: {
    build: (s) => s.withIndex().map(digest),
    model: fromAll((all) => [...all.entries()].map(digest)),
  },
  scan: {
    build: (s, p) => s.scan(0, p.callback(add)),
    model: fromAll((all) => [0, ...totals(all)]),
    traits: EARLY,
  },
  scan1: { build: (s, p) => s.scan1(p.callback(add)), model: fromAll(totals), traits: EARLY },
  intersperse: {
    build: (s, { n }) => s.intersperse(n),
    model: fromAll((all, n) => all.flatMap((value) => [n, value]).slice(1)),
  },
  append: { build: (s, { n }) => s.append(n), model: fromAll((all, n) => [...all, n]) },
  prepend: { build: (s, { n }) => s.prepend(n), model: fromAll((all, n) => [n, ...all]) },
  'flatMap to arrays': {
    build: (s) => s.flatMap((value) => [value, value]),
    model: fromEach((value) => [value, value]),
  },
  pluck: { build: (s) => records(s).pluck('value'), model: same },
  pick: { build: (s) => records(s).pick(['value']).pluck('value'), model: same },
  pickBy: {
    build: (s, p) =>
      records(s)
        .pickBy(p.callback(() => true))
        .map(({ value = -1 }) => value),
    model: same,
  },
  omit: { build: (s) => records(s).omit(['isOdd']).pluck('value'), model: same },
  assign: {
    build: (s, p) =>
      records(s)
        .assign(p.callback(({ value }) => ({ copy: value })))
        .pluck('copy'),
    model: same,
  },
  transduce: { build: (s) => s.transduce<number>(twice), model: fromEach((value) => [value, value]) },
  named: { build: (s) => s.named('label'), model: same },
  progress: { build: (s, p) => s.progress({ every: p.n, report: () => p.note('reports') }), model: same },
};

const filtering: Record<string, Operator> = {
  filter: { build: (s, p) => s.filter(above(p)), model: keeping((value, n) => value > n) },
  reject: { build: (s, p) => s.reject(p.callback(isOdd)), model: keeping((value) => !isOdd(value)) },
  compact: { build: (s) => s.compact(), model: keeping((value) => value !== 0) },
  where: { build: (s) => records(s).where({ isOdd: true }).pluck('value'), model: keeping(isOdd) },
  assert: { build: (s, p) => s.assert(above(p)), model: same },
  uniq: { build: (s) => s.uniq(), model: fromAll((all) => [...new Set(all)]) },
  uniqBy: {
    build: (s, p) => s.uniqBy(p.callback((a, b) => a % 3 === b % 3)),
    model: fromAll((all) => firstOfEach(all, (value) => value % 3)),
  },
  uniqOn: {
    build: (s, p) => s.uniqOn(p.callback((value: number) => value % 3)),
    model: fromAll((all) => firstOfEach(all, (value) => value % 3)),
  },
  dedupe: {
    build: (s) => s.dedupe(),
    model: fromAll((all) => all.filter((value, index) => value !== all[index - 1])),
  },
  drop: { build: (s, { n }) => s.drop(n), model: fromAll((all, n) => all.slice(n)) },
  dropWhile: {
    build: (s, p) => s.dropWhile(p.callback((value) => value <= p.n)),
    model: fromAll((all, n) => all.slice(firstAbove(all, n))),
  },
  errors: { build: (s, p) => s.errors(p.swallow), model: same },
  'errors, pushed back': {
    build: (s, p) => s.errors((error, push) => (p.note('passes an error'), push(error))),
    model: same,
  },
};

const stopping: Record<string, Omit<Operator, 'traits'>> = {
  take: { build: (s, { n }) => s.take(n), model: fromAll((all, n) => all.slice(0, n)) },
  head: { build: (s) => s.head(), model: fromAll((all) => all.slice(0, 1)) },
  slice: { build: (s, { n }) => s.slice(1, n + 2), model: fromAll((all, n) => all.slice(1, n + 2)) },
  takeWhile: {
    build: (s, p) => s.takeWhile(p.callback((value) => value <= p.n + 4)),
    model: fromAll((all, n) => all.slice(0, firstAbove(all, n + 4))),
  },
  find: {
    build: (s, p) => s.find(above(p)),
    model: fromAll((all, n) => all.filter((value) => value > n).slice(0, 1)),
  },
  findWhere: {
    build: (s) => records(s).findWhere({ isOdd: true }).pluck('value'),
    model: fromAll((all) => all.filter(isOdd).slice(0, 1)),
  },
  findIndex: {
    build: (s, p) => s.findIndex(above(p)).map((index) => index + 1),
    model: fromAll((all, n) => [all.findIndex((value) => value > n) + 1]),
  },
  some: {
    build: (s, p) => s.some(p.callback(isOdd)).map(Number),
    model: fromAll((all) => [Number(all.some(isOdd))]),
  },
  every: {
    build: (s, p) => s.every(above(p)).map(Number),
    model: fromAll((all, n) => [Number(all.every((value) => value > n))]),
  },
  stopOnError: { build: (s, p) => s.stopOnError((error) => (p.isTold(error), p.excuse())), model: same },
  // These stop when their callback throws.
  reduce: { build: (s, p) => s.reduce(0, p.callback(add)), model: fromAll((all) => [total(all)]) },
  reduce1: { build: (s, p) => s.reduce1(p.callback(add)), model: fromAll((all) => ifAny(all, total(all))) },
  group: {
    build: (s, p) => s.group(p.callback(() => 'all')).map((groups) => digest(Object.values(groups).flat())),
    model: fromAll((all) => [digest(all)]),
  },
};

const holding: Record<string, Operator> = {
  collect: { build: (s) => s.collect().map(digest), model: fromAll((all) => [digest(all)]) },
  last: { build: (s) => s.last(), model: fromAll((all) => all.slice(-1)) },
  count: { build: (s) => s.count(), model: fromAll((all) => [all.length]) },
  sum: { build: (s) => s.sum(), model: fromAll((all) => [total(all)]) },
  mean: {
    build: (s) => s.mean().map((mean) => Math.floor(mean + 1e-6)),
    model: fromAll((all) => ifAny(all, Math.floor(total(all) / all.length))),
  },
  min: { build: (s) => s.min(), model: fromAll((all) => all.toSorted(ascending).slice(0, 1)) },
  max: { build: (s) => s.max(), model: fromAll((all) => all.toSorted(ascending).slice(-1)) },
  reduceBy: {
    build: (s, p) => s.reduceBy(isOdd, () => 0, p.callback(add)).map(([, sum]) => sum),
    model: fromAll((all) =>
      [...new Set(all.map(isOdd))].map((key) => total(all.filter((value) => isOdd(value) === key))),
    ),
  },
  sort: { build: (s) => s.sort(), model: fromAll((all) => all.toSorted()) },
  sortBy: {
    build: (s, p) => s.sortBy(p.callback(ascending)),
    model: fromAll((all) => all.toSorted(ascending)),
  },
  sortWithin: {
    build: (s, p) => s.sortWithin(p.n + 1, p.callback(ascending)),
    model: fromAll((all, n) => {
      const held = all.slice(0, n + 1);
      const sent = all.slice(n + 1).flatMap((value) => (held.push(value), held.sort(ascending).splice(0, 1)));
      return [...sent, ...held.sort(ascending)];
    }),
  },
  peek: {
    build: (s, p) =>
      s.peek(
        p.n + 1,
        p.callback(() => {}),
      ),
    model: same,
  },
  batch: {
    build: (s, p) => batches(s, p, (values) => values.batch(p.n + 1)),
    model: fromAll((all, n) => runs(all, (run) => run.length <= n)),
  },
  batchBy: {
    build: (s, p) => batches(s, p, (values) => values.batchBy(p.callback(isOdd))),
    model: fromAll((all) => runs(all, ([first = 0], value) => isOdd(first) === isOdd(value))),
  },
  batchByWeight: {
    build: (s, p) => batches(s, p, (values) => values.batchByWeight(12, p.callback(Number))),
    model: fromAll((all) => runs(all, (run, value) => total(run) < 12 && total(run) + value <= 12)),
  },
  windowByTime: {
    build: (s, p) =>
      batches(s, p, (all) =>
        all
          .withIndex()
          .windowByTime({ time: p.callback(([index]: [number, number]) => index), size: p.n + 1 })
          .map(({ values }) => values.map(([, value]) => value)),
      ),
    model: fromAll((all, n) => runs(all, (run) => run.length <= n)),
  },
  window: {
    build: (s, { n }) => s.window(n + 1).map(digest),
    model: fromAll((all, n) => all.slice(n).map((_value, start) => digest(all.slice(start, start + n + 1)))),
  },
};

export const synchronous: Record<string, Operator> = {
  ...mapping,
  ...filtering,
  ...holding,
  ...Object.fromEntries(Object.entries(stopping).map(([name, rest]) => [name, { ...rest, traits: EARLY }])),
};
