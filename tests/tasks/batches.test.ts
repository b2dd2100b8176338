import { setTimeout as sleep } from 'node:timers/promises';
import test from 'ava';
import fc from 'fast-check';
import { _, boom, coded, itemsOf, never, range, record, streamOf, turn, useClock } from '../support';
import { seeded } from '../support/properties';

const bad = new RangeError('bad row');
const isolate = (error: Error) => error === bad;

test('it emits a result for each value, or the values themselves', async (t) => {
  const calls: unknown[] = [];
  const double = async (values: number[], { index }: _.TaskContext) => (
    calls.push([index, values]),
    values.map((n) => n * 2)
  );
  t.deepEqual(await _(range(5)).mapBatches(double, { size: 2 }).toArray(), [0, 2, 4, 6, 8]);
  t.deepEqual(calls, [
    [0, [0, 1]],
    [2, [2, 3]],
    [4, [4]],
  ]);
  t.deepEqual(
    await _(range(3))
      .mapBatches((values) => void values.splice(0))
      .toArray(),
    range(3),
  );
});

test('an Error in the array fails that value alone, and a wrong result fails them all, with no retry', async (t) => {
  let calls = 0;
  const answer = (result: unknown) =>
    itemsOf(_([1, 2]).mapBatches(() => (calls++, result as number[]), { retry: {} }));
  t.deepEqual(await answer([boom, 20]), [boom, 20]);
  for (const wrong of [[10], 'ab', null]) t.deepEqual(coded(await answer(wrong)), ['BAD_ITEM', 'BAD_ITEM']);
  t.is(calls, 4);
});

test('once the retries are spent, deadLetter gets each value', async (t) => {
  const failures: unknown[] = [];
  await _([1, 2])
    .mapBatches(() => Promise.reject(boom), { isolate, retry: { attempts: 2 } })
    .named('insert')
    .deadLetter((failure) => failures.push(failure))
    .done();
  t.deepEqual(
    failures,
    [1, 2].map((value) => ({ error: boom, value, stage: 'insert', attempts: 2 })),
  );
});

test('one bad row in 512 costs 18 more calls, and 20,000 bad rows fit on the stack', async (t) => {
  let calls = 0;
  const insert = async (rows: number[]) => {
    calls++;
    if (rows.includes(300)) throw bad;
  };
  const items = await itemsOf(_(range(512)).mapBatches(insert, { size: 512, isolate, retry: {} }));
  t.deepEqual([items, calls], [range(512).map((n) => (n === 300 ? bad : n)), 19]);
  const refuse = () => {
    throw bad;
  };
  t.is((await itemsOf(_(range(20_000)).mapBatches(refuse, { size: 20_000, isolate }))).length, 20_000);
});

test('whatever fails, each good value is written once, in place, and within the limits', async (t) => {
  const jobs = fc.record({
    kinds: fc.array(fc.constantFrom('good', 'good', 'good', 'bad', 'error'), { maxLength: 30 }),
    size: fc.integer({ min: 1, max: 8 }),
    concurrency: fc.integer({ min: 1, max: 3 }),
    isLimited: fc.boolean(),
  });
  const property = fc.asyncProperty(jobs, async ({ kinds, size, concurrency, isLimited }) => {
    const written: number[] = [];
    let [running, most, calls] = [0, 0, 0];
    const insert = async (rows: number[]) => {
      const isFlaky = ++calls % 5 === 0;
      most = Math.max(most, ++running);
      for (let waits = calls % 3; waits >= 0; waits--) await Promise.resolve();
      running--;
      if (isFlaky) throw new Error('try again');
      if (rows.some((n) => kinds[n] === 'bad')) throw bad;
      written.push(...rows);
    };
    const limit = isLimited ? { limiter: _.limiter({ concurrency }) } : { concurrency };
    const source = streamOf(...kinds.map((kind, n) => (kind === 'error' ? boom : n)));
    const items = await itemsOf(
      source.mapBatches(insert, { size, isolate, retry: { attempts: 99 }, ...limit }),
    );
    t.deepEqual(
      items,
      kinds.map((kind, n) => (kind === 'good' ? n : kind === 'bad' ? bad : boom)),
    );
    t.deepEqual(
      written.sort((a, b) => a - b),
      range(kinds.length).filter((n) => kinds[n] === 'good'),
    );
    t.true(most <= concurrency);
  });
  await fc.assert(property, seeded(200));
});

test.serial('a batch that is not full goes after within', async (t) => {
  const clock = useClock(t);
  const input = _<number>();
  const items = record(input.mapBatches(() => {}, { within: 50 }));
  input.write(1);
  await clock.tickAsync(49);
  input.write(2);
  t.deepEqual(items, []);
  await clock.tickAsync(1);
  t.deepEqual([items, clock.countTimers()], [[1, 2], 0]);
});

test('a batch weighs the sum of its values, and is cut to fit the rate', async (t) => {
  const [batches, limiter] = [[] as number[][], _.limiter({ rate: { count: 5, per: 2 } })];
  const items = await itemsOf(
    _([2, 3, 1, 9, 4, 5]).mapBatches((values) => void batches.push(values), { limiter, weight: (n) => n }),
  );
  t.deepEqual(coded(items), [2, 3, 1, 'BAD_ITEM', 4, 5]);
  t.deepEqual(batches, [[2, 3], [1, 4], [5]]);
});

test('what it holds is written before a fatal error, but not at an abort', async (t) => {
  const failing = _(async function* () {
    yield* [1, 2];
    throw boom;
  });
  t.deepEqual(await itemsOf(failing.mapBatches(() => sleep(1), { ordered: true })), [1, 2, boom]);
  const input = _<number>();
  const items = itemsOf(input.mapBatches(() => void t.fail()));
  input.write(1);
  input.destroy(boom);
  t.deepEqual(await items, [boom]);
});

test('a checkpoint waits for the values that it holds', async (t) => {
  const [source, log] = [_<number>(), [] as string[]];
  const steps = (rows: _.Stream<number>) =>
    rows.mapBatches(async (values) => void log.push(`wrote ${values.join()}`));
  const saved = new Promise((resolve) =>
    source.checkpoint(steps, (n) => resolve(log.push(`saved ${n}`)), { interval: 2 }).resume(),
  );
  for (const n of [1, 2]) source.write(n);
  await saved;
  t.deepEqual(log, ['wrote 1,2', 'saved 2']);
});

test('it reads only so far ahead of its calls', async (t) => {
  let read = 0;
  const job = _.range(0, Infinity)
    .tap(() => read++)
    .mapBatches(never, { size: 10, concurrency: 3 })
    .resume();
  await turn();
  t.is(read, 30);
  job.destroy();
});

test('a wrong argument throws at the call', (t) => {
  for (const options of [
    { size: 0 },
    { within: -1 },
    { isolate: true },
    { weight: 'heavy' },
    { priority: NaN },
  ])
    t.throws(() => _([]).mapBatches(() => {}, options as never), { code: 'STRATH_INVALID_ARGUMENT' });
});
