import { _ } from '../support';
import { subject, type Subjects } from './kit/law-kit';

const all = [1, 2, 3, 4, 5, 6];
const records = all.map((n) => ({ n, isEven: n % 2 === 0 }));
const isEven = (n: number) => n % 2 === 0;
const ascending = (a: number, b: number) => a - b;
const isPermutation = (values: unknown[]) => String(values.toSorted()) === String(all);
const risesToTheLast = (values: unknown[]) =>
  values.at(-1) === 6 && String(values) === String(values.toSorted());

export const subjects: Subjects = {
  diverge: [
    subject({ build: (s) => s.diverge(1).sequence(), output: all }),
    subject({ build: (s) => s.diverge(3).sequence(), output: all }),
    subject({ build: (s) => s.diverge(3).merge(), output: isPermutation, readsAhead: true }),
  ],
  partition: subject({
    build: (s) => {
      const [even, odd] = s.partition(isEven);
      odd.destroy();
      return even;
    },
    output: [2, 4, 6],
  }),
  demux: [{}, { idle: 1 }].map((options) =>
    subject({
      build: (s) =>
        s
          .demux(isEven, options)
          .map(([, values]) => values)
          .merge(),
      output: isPermutation,
      readsAhead: true,
    }),
  ),
  joinSorted: [
    subject({
      build: (s) => s.joinSorted([2, 2, 5], { key: Number }),
      output: [
        [2, 2],
        [2, 2],
        [5, 5],
      ],
    }),
    subject({
      build: (s) => _([0, 2]).joinSorted(s, { key: Number, type: 'outer' }),
      output: [[0, undefined], ...all.map((n) => [n === 2 ? n : undefined, n])],
    }),
  ],
  windowByTime: [
    subject({
      build: (s) => s.windowByTime({ time: Number, size: 4, step: 2 }).pluck('values'),
      output: [[1], [1, 2, 3], [2, 3, 4, 5], [4, 5, 6], [6]],
    }),
    subject({
      build: (s) => s.windowByTime({ time: Number, gap: 3, key: isEven }).pluck('values'),
      output: [
        [1, 3, 5],
        [2, 4, 6],
      ],
    }),
  ],
  tee: subject({
    build: (s) => {
      const copy = _<number>();
      copy.ratelimit(1, 3).resume();
      return s.tee(copy);
    },
    output: all,
  }),
  replay: subject({ build: (s) => s.replay(2).fork(), output: all }),
  mergeSorted: subject({
    build: (s) => _([s, _([1.5, 7])]).mergeSorted(ascending),
    output: [1, 1.5, 2, 3, 4, 5, 6, 7],
  }),
  switchMap: [
    subject({ build: (s) => s.switchMap((n) => [n]), output: all }),
    subject({ build: (s) => s.switchMap((n) => Promise.resolve(n)), output: risesToTheLast }),
  ],
  combineLatest: subject({ build: (s) => _([_.of(0), s]).combineLatest(), output: all.map((n) => [0, n]) }),
  ap: subject({ build: (s) => s.ap(_.of((n: number) => -n)), output: all.map((n) => -n) }),
  zipEach: subject({ build: (s) => s.zipEach([[...all, 7]]), output: all.map((n) => [n, n]) }),
  buffer: [
    subject({ build: (s) => s.buffer(2), output: all, readsAhead: true }),
    subject({ build: (s) => s.buffer(3, { order: 'lifo' }), output: isPermutation, readsAhead: true }),
    subject({
      build: (s) => s.buffer(2, { overflow: 'dropOldest' }),
      output: risesToTheLast,
      readsAhead: true,
    }),
  ],
  takeWhile: subject({ build: (s) => s.takeWhile((n) => n < 4), output: [1, 2, 3] }),
  dropWhile: subject({ build: (s) => s.dropWhile((n) => n !== 4), output: [4, 5, 6] }),
  takeUntil: [_, () => new AbortController().signal].map((notifier) =>
    subject({ build: (s) => s.takeUntil(notifier()), output: all }),
  ),
  timeout: subject({ build: (s) => s.timeout(3), output: all }),
  prepend: subject({ build: (s) => s.prepend(0), output: [0, ...all] }),
  withIndex: subject({ build: (s) => s.withIndex(), output: [...all.entries()] }),
  peek: subject({ build: (s) => s.peek(2, () => {}), output: all }),
  omit: subject({ input: records, build: (s) => s.omit(['isEven']), output: all.map((n) => ({ n })) }),
  assign: subject({
    input: all.map((n) => ({ n })),
    build: (s) => s.assign(({ n }) => ({ isEven: isEven(n) })),
    output: records,
  }),
  assert: subject({ build: (s) => s.assert((n) => n > 0), output: all }),
  window: subject({ build: (s) => s.window(5), output: [all.slice(0, 5), all.slice(1)] }),
  batchBy: subject({ build: (s) => s.batchBy((n) => n > 1), output: [[1], all.slice(1)] }),
  batchByWeight: subject({ build: (s) => s.batchByWeight(6, (n) => n), output: [[1, 2, 3], [4], [5], [6]] }),
  uniqOn: subject({ build: (s) => s.uniqOn(isEven), output: [1, 2] }),
  dedupe: subject({ input: [1, 1, 2, 2, 1], build: (s) => s.dedupe(), output: [1, 2, 1] }),
  sortWithin: subject({ input: [2, 3, 1, 6, 4, 5], build: (s) => s.sortWithin(2, ascending), output: all }),
  reduceBy: subject({
    build: (s) =>
      s.reduceBy(
        isEven,
        () => 0,
        (sum, n) => sum + n,
      ),
    output: [
      [false, 9],
      [true, 12],
    ],
  }),
  count: subject({ build: (s) => s.count(), output: [6] }),
  sum: subject({ build: (s) => s.sum(), output: [21] }),
  mean: subject({ build: (s) => s.mean(), output: [3.5] }),
  min: subject({ build: (s) => s.min(), output: [1] }),
  max: subject({ build: (s) => s.max(), output: [6] }),
  some: subject({ build: (s) => s.some(isEven), output: [true] }),
  every: subject({ build: (s) => s.every((n) => n < 4), output: [false] }),
  findIndex: subject({ build: (s) => s.findIndex((n) => n === 4), output: [3] }),
  progress: subject({ build: (s) => s.progress({ every: 0, report: () => {} }), output: all }),
};
