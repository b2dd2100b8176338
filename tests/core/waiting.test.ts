// Items that wait in one stage for a later one to open them.
import { EventEmitter, on } from 'node:events';
import { PassThrough } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import test from 'ava';
import { _, boom, itemsOf, never, range, record, turn } from '../support';

type Holder = <T>(source: _.Stream<T>) => _.Stream<T>;

const holders: Record<string, Holder> = {
  take: (source) => source.take(9),
  buffer: (source) => source.buffer(9),
  mapAsync: (source) => source.mapAsync((item) => item, { concurrency: 9 }),
  tapAsync: (source) => source.tapAsync(turn, { concurrency: 9 }),
  ratelimit: (source) => source.ratelimit(1, 1e6),
};

for (const [name, hold] of Object.entries(holders)) {
  test(`streams that wait in or behind ${name} are released`, async (t) => {
    const files = range(3).map(() => new PassThrough());
    const merged = hold(_(files)).mergeWithLimit(2);
    record(merged);
    await sleep(5);
    merged.destroy();
    t.deepEqual(
      files.map(({ destroyed }) => destroyed),
      [true, true, true],
    );
  });
}

test('a source that fails while it waits gives its error in its turn, and crashes nothing', async (t) => {
  const make = (n: number) => (n === 0 ? sleep(10, 0) : Promise.reject(boom));
  const open = async (n: number) => (n === 0 ? _(make(0)) : new PassThrough().destroy(boom));
  const streams = [
    _([0, 1]).map(make).buffer(2).sequence(),
    _([0, 1].map(make)).take(5).sequence(),
    _([0, 1].map(make)).flatMap((promise) => promise),
    _([0, 1]).mapAsync<_.Inner<unknown>>(open, { concurrency: 2 }).sequence(),
  ];
  t.deepEqual(
    await Promise.all(streams.map(itemsOf)),
    streams.map(() => [0, boom]),
  );
});

test('an iterator that never gets its turn is closed', (t) => {
  const emitter = new EventEmitter();
  const stream = _<_.Inner<unknown>>([never(), on(emitter, 'tick')]).sequence();
  record(stream);
  stream.destroy();
  t.is(emitter.listenerCount('tick'), 0);
});

test('paging through an array looks at each waiting item once', async (t) => {
  let looks = 0;
  const rows = range(1000).map(() => new Proxy({}, { getPrototypeOf: () => (looks++, Object.prototype) }));
  const stream = _(rows).flatMap((row) => [row]);
  for (let page = 0; page < 100; page++) await stream.take(10).done().then(turn);
  t.true(looks < 10_000, `${looks} looks`);
});

test('an inner array that shrinks gives no values that it no longer has', (t) => {
  const inner = [1, 2, 3];
  t.deepEqual(
    record(
      _([inner])
        .sequence()
        .tap(() => (inner.length = 0)),
    ),
    [1, _.nil],
  );
});
