import { AsyncLocalStorage } from 'node:async_hooks';
import { EventEmitter } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import test from 'ava';
import { _, boom, range } from '../support';

const storage = new AsyncLocalStorage<string>();

/** One request's work. It calls `look` wherever its own context must be current. */
type Job = (source: _.Stream<number>, look: () => void, limiter: _.Limiter) => Promise<unknown>;

const slowly = (look: () => void) => async (n: number) => (look(), await sleep(1), n);
const failOnce = (look: () => void) => {
  const seen = new Set<number>();
  return async (n: number) => {
    look();
    if (seen.size < seen.add(n).size) throw boom;
  };
};
/** Calls back as a pool of connections may, in the context of some other request. */
const pooled = (look: () => void) =>
  _.wrapCallback(
    (n: number, done: (error: null, n: number) => void) => (
      look(),
      storage.run('the pool', setImmediate, () => done(null, n))
    ),
  );
const refuse = () => {
  throw boom;
};

const JOBS: Record<string, Job> = {
  forEach: (source, look) => source.forEach(look),
  mapAsync: (source, look) => source.mapAsync(slowly(look)).tap(look).done(),
  'a callback that gives no promise': (source, look) => source.tapAsync(look).tap(look).done(),
  'concurrent calls': (source, look) => source.mapAsync(slowly(look), { concurrency: 3 }).tap(look).done(),
  'calls with a key': (source, look) =>
    source
      .tapAsync(slowly(look), { key: () => 0, concurrency: 3 })
      .tap(look)
      .done(),
  'calls under a shared limiter': (source, look, limiter) =>
    source.filterAsync(slowly(look), { limiter }).tap(look).done(),
  mapBatches: (source, look, limiter) =>
    source
      .mapBatches(async () => look(), { size: 3, limiter })
      .tap(look)
      .done(),
  expand: (source, look, limiter) =>
    source
      .expand(async (n, { add }) => (look(), n > 0 && add(n - 1)), { limiter })
      .tap(look)
      .done(),
  'callbacks in series': (source, look) => source.flatMap(pooled(look)).tap(look).done(),
  'callbacks in parallel': (source, look) => source.map(pooled(look)).parallel(2).tap(look).done(),
  'merged callbacks': (source, look) => source.map(pooled(look)).merge().tap(look).done(),
  'an async function in tap': (source, look) => source.tap(slowly(look)).done(),
  reduceAsync: (source, look, limiter) => source.reduceAsync(0, slowly(look), { limiter }).tap(look).done(),
  retries: (source, look, limiter) =>
    source.forEach(failOnce(look), {
      limiter,
      retry: { when: () => (look(), true), delay: () => (look(), 1) },
    }),
  'what follows a time-out': (source, look, limiter) =>
    source
      .mapAsync(() => sleep(20), { limiter, timeout: 1 })
      .errors(look)
      .done(),
  'results that have waited for a slow reader': (source, look) =>
    source
      .mapAsync(async (n) => n)
      .tap(look)
      .ratelimit(1, 1)
      .done(),
  "deadLetter's target": (source, look) => source.map(refuse).deadLetter(look).done(),
  "a checkpoint's save": (source, look) => source.checkpoint((rows) => rows, look, { every: 1 }).done(),
  unfold: (source, look, limiter) =>
    source
      .flatMap(() => _.unfold(0, async (n) => (look(), n < 2 ? [n, n + 1] : undefined), { limiter }))
      .tap(look)
      .done(),
  "retry's factory": (source, look) => source.flatMap(() => _.retry(() => (look(), [1]))).done(),
  'an async function in flatMap': (source, look) => source.flatMap(slowly(look)).tap(look).done(),
  'an async function in map': (source, look) => source.map(slowly(look)).parallel(2).tap(look).done(),
  wrapAsync: (source, look) =>
    source
      .map(_.wrapAsync(slowly(look)))
      .merge()
      .tap(look)
      .done(),
  'a step before calls that waited for a shared limiter': (source, look, limiter) =>
    source
      .collect()
      .mapAsync(async (all) => all)
      .sequence()
      .tap(look)
      .forEach(() => sleep(1), { limiter: Object.assign(limiter, { concurrency: 2 }) }),
  "withSignal's factory": (source, look) => source.flatMap(() => _.withSignal(() => (look(), [1]))).done(),
  'for await': async (source, look) => {
    for await (const _n of source.mapAsync(slowly(look))) look();
  },
};

async function* ticks() {
  for (const n of range(4)) yield await sleep(1, n);
}

/** Each gives a way to make one request's source, and then starts feeding them all from another context. */
const FEEDS: Record<string, () => [open: () => _.Stream<number>, feed?: () => void]> = {
  'an array': () => [() => _(range(4))],
  'a fork of a shared stream': () => {
    const shared = _(ticks);
    return [() => shared.fork()];
  },
  'a shared emitter': () => {
    const emitter = new EventEmitter();
    return [
      () => _<number>('tick', emitter).take(4),
      () => void _(ticks).each((n) => emitter.emit('tick', n)),
    ];
  },
  'a generator that pushes in a context of its own': () => [
    () => _<number>((push, next) => storage.run('the generator', () => (push(null, 1), next()))).take(4),
  ],
};

for (const [work, job] of Object.entries(JOBS)) {
  test(`${work}: each request keeps its own async context`, async (t) => {
    for (const [title, makeFeed] of Object.entries(FEEDS)) {
      const [open, feed] = makeFeed();
      const limiter = _.limiter({ concurrency: 1 });
      const seen = new Set<string>();
      const requests = ['a', 'b', 'c'].map((name) =>
        storage.run(name, () =>
          job(open(), () => void seen.add(`${name} as ${storage.getStore()}`), limiter),
        ),
      );
      if (feed) storage.run('the feed', feed);
      await Promise.all(requests);
      t.deepEqual([...seen].sort(), ['a as a', 'b as b', 'c as c'], title);
    }
  });
}

test("the context is the consumer's, and not that in which the chain was made", async (t) => {
  const stream = storage.run('maker', () => _([1, 2]).mapAsync(async () => storage.getStore()));
  t.deepEqual(await storage.run('consumer', () => stream.toArray()), ['consumer', 'consumer']);
});

test('a second consumer of one stream gets its own context', async (t) => {
  const stream = _(range(4))
    .mapAsync(async () => storage.getStore())
    .keepOpen();
  t.deepEqual(await storage.run('first', () => stream.take(1).toArray()), ['first']);
  t.is((await storage.run('second', () => stream.toArray())).at(-1), 'second');
});

test("a synchronous callback straight under a write runs in the sender's context", (t) => {
  const [input, seen] = [_<number>(), [] as unknown[]];
  storage.run('reader', () => input.each(() => seen.push(storage.getStore())));
  storage.run('sender', () => input.write(1));
  t.deepEqual(seen, ['sender']);
});

test('streams that wait for one promise each go on in their own context', async (t) => {
  const shared = sleep(2);
  const read = () =>
    _(shared)
      .map(() => storage.getStore())
      .toPromise();
  t.deepEqual(await Promise.all([storage.run('a', read), storage.run('b', read)]), ['a', 'b']);
});

test("a call keeps its consumer's context if the first value comes between two pulls", async (t) => {
  const store = new AsyncLocalStorage<string>();
  const written = _<number>();
  const seen = new Promise((resolve) => {
    const merged = _([written.mapAsync(async () => resolve(store.getStore())), _([1])]).merge();
    store.run('reader', () => merged.pull(() => {}));
  });
  store.run('writer', () => written.write(1));
  t.is(await seen, 'reader');
});

test('a call that a consumer asked for before it finished early still runs in its context', async (t) => {
  const seen: unknown[] = [];
  const controller = new AbortController();
  const calls = _([1]).mapAsync(async () => void seen.push(storage.getStore()));
  // `through` starts to read a turn later, in the context in which it was called.
  const chain = storage.run('the builder', () => calls.through(_()).takeUntil(controller.signal));
  const result = storage.run('the consumer', () => chain.toArray());
  controller.abort();
  await Promise.all([result, sleep(5)]);
  t.deepEqual(seen, ['the consumer']);
});
