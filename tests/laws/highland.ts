import { PassThrough } from 'node:stream';
import { _ } from '../support';
import { subject, type Subjects } from './kit/law-kit';

const all = [1, 2, 3, 4, 5, 6];
const twice = all.flatMap((n) => [n, n]);
const records = all.map((n) => ({ n, isEven: n % 2 === 0 }));
const add = (a: number, b: number) => a + b;
const isEven = (n: number) => n % 2 === 0;
const later = (n: number) =>
  _<number>((push) => {
    setTimeout(() => {
      push(null, n);
      push(null, _.nil);
    }, 7 - n);
  });
const isPermutationOf = (expected: number[]) => (values: unknown[]) =>
  String(values.toSorted()) === String(expected);
const isRising = (values: unknown[]) => values.length > 0 && String(values) === String(values.toSorted());

export const notOperators = ['apply', 'done', 'pull', 'toArray', 'toCallback', 'toPromise'];

export const subjects: Subjects = {
  map: subject({ build: (s) => s.map((n) => n * 2), output: [2, 4, 6, 8, 10, 12] }),
  doto: subject({ build: (s) => s.doto(() => {}), output: all }),
  tap: subject({ build: (s) => s.tap(() => {}), output: all }),
  invoke: subject({ build: (s) => s.invoke('toFixed', [0]), output: all.map(String) }),
  nfcall: subject({
    input: all.map((n) => (callback: (error: null, result: number) => void) => callback(null, n)),
    build: (s) => s.nfcall([]).sequence(),
    output: all,
  }),
  pluck: subject({ input: records, build: (s) => s.pluck('n'), output: all }),
  pick: subject({ input: records, build: (s) => s.pick(['n']), output: all.map((n) => ({ n })) }),
  pickBy: subject({
    input: records,
    build: (s) => s.pickBy((key) => key === 'n'),
    output: all.map((n) => ({ n })),
  }),
  filter: subject({ build: (s) => s.filter(isEven), output: [2, 4, 6] }),
  reject: subject({ build: (s) => s.reject(isEven), output: [1, 3, 5] }),
  compact: subject({ input: [0, 1, 0, 2], build: (s) => s.compact(), output: [1, 2] }),
  where: subject({ input: records, build: (s) => s.where({ isEven: true }).pluck('n'), output: [2, 4, 6] }),
  find: subject({ build: (s) => s.find(isEven), output: [2] }),
  findWhere: subject({ input: records, build: (s) => s.findWhere({ n: 3 }), output: [records[2]] }),
  uniq: subject({ input: twice, build: (s) => s.uniq(), output: all }),
  uniqBy: subject({ build: (s) => s.uniqBy((a, b) => a % 3 === b % 3), output: [1, 2, 3] }),
  slice: subject({ build: (s) => s.slice(1, 4), output: [2, 3, 4] }),
  take: subject({ build: (s) => s.take(2), output: [1, 2] }),
  drop: subject({ build: (s) => s.drop(4), output: [5, 6] }),
  head: subject({ build: (s) => s.head(), output: [1] }),
  last: subject({ build: (s) => s.last(), output: [6] }),
  reduce: subject({ build: (s) => s.reduce(0, add), output: [21] }),
  reduce1: subject({ build: (s) => s.reduce1(add), output: [21] }),
  scan: subject({ build: (s) => s.scan(0, add), output: [0, 1, 3, 6, 10, 15, 21] }),
  scan1: subject({ build: (s) => s.scan1(add), output: [1, 3, 6, 10, 15, 21] }),
  collect: subject({ build: (s) => s.collect(), output: [all] }),
  group: subject({ build: (s) => s.group((n) => n % 2), output: [{ 0: [2, 4, 6], 1: [1, 3, 5] }] }),
  sort: subject({ input: [3, 1, 2], build: (s) => s.sort(), output: [1, 2, 3] }),
  sortBy: subject({ build: (s) => s.sortBy((a, b) => b - a), output: all.toReversed() }),
  batch: subject({
    build: (s) => s.batch(4),
    output: [
      [1, 2, 3, 4],
      [5, 6],
    ],
  }),
  batchWithTimeOrCount: subject({
    build: (s) => s.batchWithTimeOrCount(2, 4),
    output: (values) => String(values) === String(all),
  }),
  intersperse: subject({ input: [1, 2, 3], build: (s) => s.intersperse(0), output: [1, 0, 2, 0, 3] }),
  split: subject({
    input: ['a\nb', 'c\r', '\nd\ne'],
    build: (s) => s.split(),
    output: ['a', 'bc', 'd', 'e'],
  }),
  splitBy: [',', /,/].map((separator) =>
    subject({
      input: ['a,b', 'c,', 'd,e'],
      build: (s) => s.splitBy(separator),
      output: ['a', 'bc', 'd', 'e'],
    }),
  ),
  throttle: subject({ build: (s) => s.throttle(3), output: (values) => values[0] === 1 && isRising(values) }),
  debounce: subject({ build: (s) => s.debounce(50), output: [6] }),
  ratelimit: subject({ build: (s) => s.ratelimit(2, 20), output: all }),
  latest: subject({
    build: (s) => s.latest().uniq(),
    output: (values) => values.at(-1) === 6 && isRising(values),
    isEager: true,
    readsAhead: true,
  }),
  errors: subject({ build: (s) => s.errors(() => {}), output: all, onError: 'handles it' }),
  stopOnError: subject({
    build: (s) => s.stopOnError(() => {}),
    output: all,
    onError: 'handles it and stops',
  }),
  consume: [(task: () => void) => task(), (task: () => void) => setTimeout(task, 1)].map((schedule) =>
    subject({
      build: (s) =>
        s.consume((error, value, push, next) => {
          schedule(() => {
            push(error, value);
            if (!_.isNil(value)) next();
          });
        }),
      output: all,
    }),
  ),
  transduce: subject({ build: (s) => s.transduce((next: _.Transformer<number>) => next), output: all }),
  concat: [
    subject({ build: (s) => s.concat([7]), output: [...all, 7] }),
    subject({ build: (s) => _([0]).concat(s), output: [0, ...all] }),
  ],
  append: subject({ build: (s) => s.append(7), output: [...all, 7] }),
  otherwise: [
    subject({ build: (s) => s.otherwise([0]), output: all }),
    subject({ build: (s) => _([]).otherwise(s), output: all }),
  ],
  flatMap: [
    subject({ build: (s) => s.flatMap((n) => [n, n]), output: twice }),
    subject({ build: (s) => s.flatMap((n) => _([n, n])), output: twice }),
    subject({ build: (s) => s.flatMap(later), output: all }),
  ],
  sequence: [
    subject({ build: (s) => s.map(later).sequence(), output: all }),
    subject({ build: (s) => _([_([0]), s]).sequence(), output: [0, ...all] }),
  ],
  series: subject({ build: (s) => s.map(later).series(), output: all }),
  flatten: subject({ build: (s) => s.map((n) => [n, [later(n)]]).flatten(), output: twice }),
  flatFilter: subject({ build: (s) => s.flatFilter((n) => later(n).map(isEven)), output: [2, 4, 6] }),
  merge: [
    subject({ build: (s) => s.map(later).merge(), output: isPermutationOf(all), readsAhead: true }),
    subject({ build: (s) => _([s]).merge(), output: all }),
  ],
  mergeWithLimit: subject({
    build: (s) => s.map(later).mergeWithLimit(2),
    output: isPermutationOf(all),
    readsAhead: true,
  }),
  parallel: [
    subject({ build: (s) => s.map(later).parallel(3), output: all }),
    subject({ build: (s) => s.map((n) => _([n, n])).parallel(3), output: twice }),
    subject({ build: (s) => _([later(0), s]).parallel(2), output: [0, ...all], readsAhead: true }),
  ],
  zip: subject({
    build: (s) => s.zip(['a', 'b']),
    output: [
      [1, 'a'],
      [2, 'b'],
    ],
  }),
  zipAll: subject({
    input: [1, 2],
    build: (s) => s.zipAll([all, all]),
    output: [
      [1, 1, 1],
      [2, 2, 2],
    ],
  }),
  zipAll0: subject({ build: (s) => s.map(later).zipAll0(), output: [all] }),
  fork: subject({ build: (s) => s.fork(), output: all }),
  observe: subject({
    build: (s) => {
      s.observe().resume();
      return s;
    },
    output: all,
  }),
  through: [
    subject({ build: (s) => s.through(_.pipeline(_.map(String), _.drop(4))), output: ['5', '6'] }),
    subject({ build: (s) => s.through(_<number>()), output: all }),
    subject({
      build: (s) => s.through(new PassThrough({ objectMode: true })),
      isEager: true,
      output: all,
      readsAhead: true,
    }),
  ],
  each: subject({
    build: (s) => s.on('error', () => {}).each(() => {}),
    output: [],
    onError: 'passes it and stops',
    isEager: true,
  }),
  pipe: subject({
    build: (s) => {
      const destination = _<number>();
      return s.on('error', (error) => destination.writeError(error)).pipe(destination);
    },
    output: all,
    isEager: true,
    readsAhead: true,
  }),
  toNodeStream: subject({
    build: (s) => _(s.toNodeStream({ objectMode: true })),
    output: all,
    onError: 'passes it and stops',
    readsAhead: true,
  }),
};
