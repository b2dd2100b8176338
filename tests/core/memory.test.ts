// Paging by recursion keeps nothing of the pages that have been read, whatever makes each request.
import test from 'ava';
import { _, turn } from '../support';
import { heapSize } from '../support/heap';

const [WARM, LAST] = [2000, 12_000];
/** In bytes. One stage that is kept for each page takes several times this. */
const ALLOWANCE = 150;

const requests: Record<string, (n: number) => _.Stream<number[]>> = {
  'a generator that pushes later': (n) =>
    _<number[]>((push) => {
      setImmediate(() => {
        push(null, [n]);
        push(null, _.nil);
      });
    }),
  mapAsync: (n) => _.of(n).mapAsync(async () => [n]),
  'a promise': (n) => _(Promise.resolve([n])),
  wrapCallback: (n) =>
    _.wrapCallback((done: (error: null, page: number[]) => void) => setImmediate(done, null, [n]))(),
};

for (const [name, request] of Object.entries(requests)) {
  test.serial(`flatMap and concat page through ${name} in constant memory`, async (t) => {
    const pagesFrom = (n: number): _.Stream<number> =>
      request(n).flatMap((page) => _(page).concat(pagesFrom(n + 1)));
    const sizes: number[] = [];
    for await (const n of pagesFrom(0)) {
      if (n === WARM || n === LAST) sizes.push(await heapSize());
      if (n === LAST) break;
    }
    const [before = NaN, after = NaN] = sizes;
    const keptOfEach = (after - before) / (LAST - WARM);
    t.true(keptOfEach < ALLOWANCE, `${keptOfEach} bytes were kept of each page`);
  });
}

const several: Record<string, () => _.Stream<number>> = {
  intersperse: () => _([1, 3]).intersperse(2),
  sequence: () => _.of([1, 2, 3]).sequence(),
};

for (const [name, make] of Object.entries(several)) {
  test(`nesting does not forget ${name} while it has more to send for its last value`, (t) => {
    const nested = make().flatMap((n) =>
      _<number>([]).concat(_.of(n).flatMap((inner) => _([]).append(inner))),
    );
    t.deepEqual(nested.toArraySync(), [1, 2, 3]);
  });
}

test.serial('a limiter keeps nothing of a stream that has no task', async (t) => {
  const limiter = _.limiter({ concurrency: 2 });
  const abandoned = () => {
    const [input, task] = [_<number>(), async () => {}];
    input.mapAsync(task, { limiter }).resume();
    input.write(1);
    return new WeakRef(task);
  };
  const task = abandoned();
  await heapSize();
  t.deepEqual([task.deref(), limiter.concurrency], [undefined, 2]);
});

const longLived = { promise: new Promise<never>(() => {}), signal: new AbortController().signal };

const leavers: Record<string, () => Promise<unknown>> = {
  'a promise that it was to stop at': () => _([1]).takeUntil(longLived.promise).done(),
  'a promise that it was merged with': () =>
    _([_(longLived.promise), _([1])])
      .merge()
      .take(1)
      .done(),
  'a promise that it was to stop at, had it not finished early': () =>
    _([1, 2]).takeUntil(longLived.promise).take(1).done(),
  'a promise that it never read': async () => _(longLived.promise).destroy(),
  'a promise that it was cancelled at': () =>
    _(longLived.promise)
      .map(String)
      .done({ signal: AbortSignal.abort() })
      .catch(() => {}),
  'a signal': () =>
    _([1]).abortOn(longLived.signal).takeUntil(longLived.signal).done({ signal: longLived.signal }),
};

for (const [name, job] of Object.entries(leavers)) {
  test.serial(`a finished stream leaves nothing with ${name}`, async (t) => {
    const sizes: number[] = [];
    for (const count of [10_000, 20_000]) {
      for (let run = 0; run < count; run++) await job();
      sizes.push(await heapSize());
    }
    const [before = NaN, after = NaN] = sizes;
    t.true((after - before) / 20_000 < 60, `${after - before} bytes were kept of 20,000 streams`);
  });
}

test('a promise that settled while a stream had no reader is heard by the next one', async (t) => {
  for (const settlesMeanwhile of [true, false]) {
    let settle = (_value: number) => {};
    const promise = new Promise<number>((resolve) => (settle = resolve));
    const [until, merged] = [_([1, 2, 3]).takeUntil(promise), _([_(promise), _([1])]).merge()];
    t.deepEqual([await until.take(1).toArray(), await merged.take(1).toArray()], [[1], [1]]);
    if (settlesMeanwhile) settle(9);
    await turn();
    const rest = Promise.all([until.toArray(), merged.toArray()]);
    settle(9);
    t.deepEqual(await rest, [settlesMeanwhile ? [] : [2, 3], [9]]);
  }
});
