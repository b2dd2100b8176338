// Each operator beyond Highland's, against what plain arrays give, at any pace of source and reader.
import test from 'ava';
import fc from 'fast-check';
import { _, boom, installClock, range } from '../support';
import { delays, paced, recordSlowly, seeded, type Timed } from '../support/properties';

/** `n` is from 1 to 4. */
type Model = [
  build: (stream: _.Stream<number>, n: number) => _.Stream<unknown>,
  expect: (all: number[], n: number) => unknown[],
];

const ascending = (a: number, b: number) => a - b;
const total = (all: number[]) => all.reduce((sum, value) => sum + value, 0);
const unlessEmpty = (all: number[], value: number) => (all.length === 0 ? [] : [value]);
const firstNotBelow = (all: number[], limit: number) =>
  [...all, Infinity].findIndex((value) => value >= limit);

function runsOf(all: number[], belongs: (run: number[], value: number) => boolean) {
  const runs: number[][] = [];
  for (const value of all) {
    const run = runs.at(-1);
    if (run !== undefined && belongs(run, value)) run.push(value);
    else runs.push([value]);
  }
  return runs;
}

function groupsOf(all: number[], n: number) {
  return [...new Set(all.map((value) => value % n))].map((key) => [
    key,
    all.filter((value) => value % n === key),
  ]);
}

const models: Record<string, Model> = {
  takeWhile: [
    (s, n) => s.takeWhile((value) => value < n * 2),
    (all, n) => all.slice(0, firstNotBelow(all, n * 2)),
  ],
  dropWhile: [
    (s, n) => s.dropWhile((value) => value < n * 2),
    (all, n) => all.slice(firstNotBelow(all, n * 2)),
  ],
  prepend: [(s, n) => s.prepend(n), (all, n) => [n, ...all]],
  withIndex: [(s) => s.withIndex(), (all) => [...all.entries()]],
  peek: [
    (s, n) => {
      let first: number[] = [];
      return s.peek(n, (seen) => (first = seen)).map((value) => [first, value]);
    },
    (all, n) => all.map((value) => [all.slice(0, n), value]),
  ],
  'assign and omit': [
    (s, n) =>
      s
        .map((value) => ({ value, n }))
        .assign(({ value }) => ({ sum: value + n }))
        .omit(['value']),
    (all, n) => all.map((value) => ({ n, sum: value + n })),
  ],
  assert: [
    (s, n) =>
      s
        .assert((value) => value > n)
        .errors<number>((error, push) =>
          error === boom ? push(error) : push(null, ~Reflect.get(error, 'value')),
        ),
    (all, n) => all.map((value) => (value > n ? value : ~value)),
  ],
  window: [
    (s, n) => s.window(n),
    (all, n) => all.slice(n - 1).map((_value, start) => all.slice(start, start + n)),
  ],
  'window with a step': [
    (s, n) => s.window(2, { step: n }),
    (all, n) =>
      range(all.length).flatMap((start) =>
        start % n === 0 && start + 2 <= all.length ? [all.slice(start, start + 2)] : [],
      ),
  ],
  batchBy: [
    (s, n) => s.batchBy((value) => value % n),
    (all, n) => runsOf(all, ([first = 0], value) => first % n === value % n),
  ],
  batchByWeight: [
    (s, n) => s.batchByWeight(n * 4, (value) => value),
    (all, n) => runsOf(all, (run, value) => total(run) < n * 4 && total(run) + value <= n * 4),
  ],
  uniqOn: [
    (s, n) => s.uniqOn((value) => value % n),
    (all, n) => all.filter((value, index) => all.findIndex((other) => other % n === value % n) === index),
  ],
  'uniqOn with a max': [
    (s, n) => s.uniqOn((value) => value, { max: n }),
    (all, n) =>
      all.reduce<number[]>((kept, value) => (kept.slice(-n).includes(value) ? kept : [...kept, value]), []),
  ],
  dedupe: [(s) => s.dedupe(), (all) => all.filter((value, index) => value !== all[index - 1])],
  sortWithin: [
    (s, n) => s.sortWithin(n, ascending),
    (all, n) => {
      const held = all.slice(0, n);
      const sent = all.slice(n).map((value) => (held.push(value), held.sort(ascending).shift()));
      return [...sent, ...held.sort(ascending)];
    },
  ],
  reduceBy: [
    (s, n) =>
      s.reduceBy(
        (value) => value % n,
        (): number[] => [],
        (group, value) => [...group, value],
      ),
    groupsOf,
  ],
  count: [(s) => s.count(), (all) => [all.length]],
  sum: [(s) => s.sum(), (all) => [total(all)]],
  mean: [(s) => s.mean(), (all) => unlessEmpty(all, total(all) / all.length)],
  min: [(s) => s.min(), (all) => unlessEmpty(all, Math.min(...all))],
  max: [(s) => s.max(), (all) => unlessEmpty(all, Math.max(...all))],
  some: [(s, n) => s.some((value) => value === n), (all, n) => [all.includes(n)]],
  every: [(s, n) => s.every((value) => value !== n), (all, n) => [!all.includes(n)]],
  findIndex: [(s, n) => s.findIndex((value) => value === n), (all, n) => [all.indexOf(n)]],
  buffer: [(s, n) => s.buffer(n), (all) => all],
  timeout: [(s) => s.timeout(8), (all) => all],
  takeUntil: [(s) => s.takeUntil([]), (all) => all],
  progress: [(s) => s.progress(), (all) => all],
  switchMap: [(s) => s.switchMap((value) => [value]), (all) => all],
  combineLatest: [(s, n) => _([_.of(n), s]).combineLatest(), (all, n) => all.map((value) => [n, value])],
  ap: [(s, n) => s.ap([(value) => value + n]), (all, n) => all.map((value) => value + n)],
  zipEach: [
    (s, n) => s.zipEach([_.iterate(n, (last) => last + 1)]),
    (all, n) => all.map((value, index) => [value, n + index]),
  ],
  mergeSorted: [
    (s, n) =>
      _([s.sortBy(ascending), _.range(0, 9, { step: n }), _<number>([])]).mergeSorted(
        (a, b) => (a >> 1) - (b >> 1),
      ),
    (all, n) =>
      [...all.toSorted(ascending), ...range(9).filter((value) => value % n === 0)].sort(
        (a, b) => (a >> 1) - (b >> 1),
      ),
  ],
  mapAsync: [
    (s, n) =>
      s.mapAsync((value, { index }) => new Promise((resolve) => setTimeout(resolve, value, [index, value])), {
        concurrency: n,
      }),
    (all) => [...all.entries()],
  ],
  filterAsync: [
    (s, n) => s.filterAsync(async (value) => value > n, { concurrency: n }),
    (all, n) => all.filter((value) => value > n),
  ],
  reduceAsync: [(s, n) => s.reduceAsync(n, async (sum, value) => sum + value), (all, n) => [total(all) + n]],
};

const inputs = fc.array(fc.tuple(fc.oneof({ arbitrary: fc.nat(9), weight: 6 }, fc.constant(boom)), delays), {
  maxLength: 12,
});

for (const [name, [build, expect]] of Object.entries(models)) {
  test.serial(`${name} gives what arrays give`, async (t) => {
    const property = fc.asyncProperty(
      inputs,
      fc.integer({ min: 1, max: 4 }),
      delays,
      async (input: Timed<number>[], n, delay) => {
        const clock = installClock();
        try {
          const { stream, state } = paced(input);
          const items = recordSlowly(build(stream, n), delay);
          await clock.runAllAsync();
          const values = input.map(([item]) => item).filter((item) => typeof item === 'number');
          t.deepEqual(
            items.filter((item) => item !== boom),
            [...expect(values, n), _.nil],
          );
          const errorsRead = input.slice(0, state.reads).filter(([item]) => item === boom);
          t.deepEqual([items.filter((item) => item === boom).length, state.releases], [errorsRead.length, 1]);
        } finally {
          clock.uninstall();
        }
      },
    );
    await fc.assert(property, seeded(40));
  });
}
