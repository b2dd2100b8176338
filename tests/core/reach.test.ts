// How far an abort, a guard and a wait for clean-up reach.
import { setTimeout as sleep } from 'node:timers/promises';
import test from 'ava';
import { _, boom, itemsOf, never, range } from '../support';

type Busy = (source: _.Stream<number>, inner: () => _.Stream<never>) => _.Stream<unknown>;

const busyStages: Record<string, Busy> = {
  flatMap: (source, inner) => source.flatMap(inner),
  'parallel behind a batch': (source, inner) => source.batch(1).map(inner).parallel(1),
  mergeWithLimit: (source, inner) => source.map(inner).mergeWithLimit(1),
  'flatMap behind a fork': (source, inner) => source.fork().flatMap(inner),
  'flatMap behind flatMap': (source, inner) => source.flatMap((n) => _.of(n).timeout(1e6)).flatMap(inner),
};

for (const [name, build] of Object.entries(busyStages)) {
  test(`an abort does not wait for the inner stream of ${name}, and is given once`, async (t) => {
    const controller = new AbortController();
    let closed = 0;
    const inner = () => _<never>().onDestroy(() => closed++);
    const items = itemsOf(build(_(range(5)).abortOn(controller.signal), inner));
    controller.abort(boom);
    t.deepEqual([await items, closed], [[boom], 1]);
  });
}

test('an abort does not wait for ratelimit', async (t) => {
  const controller = new AbortController();
  const items = itemsOf(_(range(5)).abortOn(controller.signal).ratelimit(1, 1e6));
  controller.abort(boom);
  t.deepEqual(await items, [0, boom]);
});

test('an abort of an inner stream, or one that is handled, leaves later tasks alone', async (t) => {
  const controller = new AbortController();
  const aborted = () => _([1]).concat(_<number>()).abortOn(controller.signal);
  const slowly = (source: _.Stream<number>) => itemsOf(source.mapAsync((n) => sleep(5, n)));
  const both = Promise.all([slowly(_([aborted(), _([2])]).sequence()), slowly(aborted().errors(() => {}))]);
  controller.abort(boom);
  t.deepEqual(await both, [[1, boom, 2], [1]]);
});

test('a promise may reject while it waits before a fork', async (t) => {
  const promises = _([sleep(20, 1), sleep(1).then(() => Promise.reject(boom))]);
  t.deepEqual(await itemsOf(promises.fork().sequence()), [1, boom]);
});

test('a loop that is left waits for a generator that is in a short wait, but not for a stuck one', async (t) => {
  for (const [wait, isClosedAfterwards] of [
    [() => Promise.resolve().then(() => new Promise(setImmediate)), true],
    [never, false],
  ] as const) {
    let isClosed = false;
    const rows = _(async function* () {
      try {
        yield 1;
        await wait();
        yield 2;
      } finally {
        await sleep(1);
        isClosed = true;
      }
    });
    const reader = rows.buffer(2)[Symbol.asyncIterator]();
    await reader.next();
    await reader.return?.();
    t.is(isClosed, isClosedAfterwards);
  }
});
