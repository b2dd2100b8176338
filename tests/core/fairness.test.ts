import { install } from '@sinonjs/fake-timers';
import test from 'ava';
import { fairness } from '../../source/support/fairness';
import { _, boom, range } from '../support';

fairness.patience = 20;

const same = async <T>(value: T) => value;
const atNextTick = _.wrapCallback((n: number, done: (error: null, n: number) => void) =>
  process.nextTick(done, null, n),
);
const endless = () => _.range(0, Infinity);
const refuse = () => {
  throw boom;
};

/** Endless streams whose promises all resolve at once. */
const STREAMS: Record<string, () => _.Stream<unknown>> = {
  mapAsync: () => endless().mapAsync(same),
  'concurrent calls': () => endless().mapAsync(same, { concurrency: 8 }),
  'calls that fail': () =>
    endless()
      .mapAsync(async () => refuse(), { concurrency: 2 })
      .errors(() => {}),
  'calls with a key': () => endless().tapAsync(same, { key: (n) => n % 3, concurrency: 2, ordered: false }),
  'calls under a limiter': () => endless().filterAsync(same, { limiter: _.limiter({ concurrency: 4 }) }),
  mapBatches: () => endless().mapBatches(same),
  expand: () => _([0]).expand(async (n, { add }) => add(n)),
  'a generator that goes on from a promise': () =>
    _<number>((push, next) => void same(1).then((n) => (push(null, n), next()))),
  'a generator that goes on at the next tick': () =>
    _<number>((push, next) => process.nextTick(() => (push(null, 1), next()))),
  'callbacks in series': () => endless().flatMap(atNextTick),
  'callbacks in parallel': () => endless().map(atNextTick).parallel(3),
  'merged callbacks': () => endless().map(atNextTick).mergeWithLimit(3),
  reduceAsync: () => endless().reduceAsync(0, same),
  unfold: () => _.unfold(0, async (n) => [n, n + 1] as const),
  'an async generator': () =>
    _(async function* () {
      for (;;) yield 1;
    }),
  'calls with one key': () => endless().tapAsync(same, { key: () => 0, concurrency: 2, ordered: false }),
  'calls before a stage that asks for more at once': () => endless().mapAsync(same).timeout(60_000),
  'merged streams of one call': () =>
    endless()
      .map((n) => _([n]).mapAsync(same))
      .mergeWithLimit(1),
  'an async generator before a stage that asks for more at once': () =>
    _(async function* () {
      for (;;) yield 1;
    }).timeout(60_000),
  'an async function with push and next': () =>
    _<number>(async (push: _.Push<number>, next: () => void) => {
      push(null, await same(1));
      next();
    }),
  'flatMap to promises': () => endless().flatMap(same),
  'parallel promises': () => endless().map(same).parallel(4),
  'merged promises': () => endless().map(same).mergeWithLimit(4),
  deadLetter: () => endless().map(refuse).deadLetter(same),
  checkpoint: () => endless().checkpoint((rows) => rows, same),
  'an async generator around for await': () =>
    _(async function* () {
      yield* endless();
    }),
};

for (const [title, make] of Object.entries(STREAMS)) {
  test.serial(`${title}: a timer gets its turn`, async (t) => {
    const stop = new AbortController();
    setTimeout(() => stop.abort(boom), 1);
    await t.throwsAsync(make().done({ signal: stop.signal }), { is: boom });
  });
}

test.serial('a for await loop lets a timer in', async (t) => {
  let hasFired = false as boolean;
  setTimeout(() => (hasFired = true), 1);
  for await (const _n of endless()) if (hasFired) break;
  t.true(hasFired);
});

/** Runs a task with a turn due at every chance. */
async function impatiently<T>(task: () => Promise<T>): Promise<T> {
  const { patience } = fairness;
  fairness.patience = 0;
  return task().finally(() => (fairness.patience = patience));
}

test.serial('the turns keep coming, however many have been given', async (t) => {
  let [inThisTurn, most] = [0, 0];
  const count = () => {
    if (inThisTurn++ === 0) setImmediate(() => (inThisTurn = 0));
    most = Math.max(most, inThisTurn);
  };
  await impatiently(() => _(range(5000)).mapAsync(same).tap(count).done());
  t.true(most < 100, `${most} values came in one turn`);
});

test.serial('a call that has answered does not time out while the event loop has its turn', async (t) => {
  const outlastTimeout = async (n: number) => {
    await same(n);
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 3);
    return n;
  };
  const results = await impatiently(() => _(range(30)).mapAsync(outlastTimeout, { timeout: 1 }).toArray());
  t.deepEqual(results, range(30));
});

test.serial('a synchronous chain stays synchronous, however long it takes', (t) => {
  const { patience } = fairness;
  fairness.patience = 0;
  t.teardown(() => void (fairness.patience = patience));
  let sum = 0;
  _(range(1000))
    .mapAsync((n) => n, { concurrency: 2 })
    .tapAsync(() => {})
    .each((n) => (sum += n));
  t.is(sum, 499_500);
});

test.serial('fake timers that never advance do not hang a stream that owes a turn', async (t) => {
  const { patience } = fairness;
  const clock = install({
    toFake: ['setTimeout', 'setImmediate', 'setInterval', 'Date', 'performance', 'queueMicrotask'],
  });
  fairness.patience = 0;
  try {
    t.is(await _(range(200)).mapAsync(same).mapAsync(same, { concurrency: 3 }).count().toPromise(), 200);
  } finally {
    fairness.patience = patience;
    clock.uninstall();
  }
});
