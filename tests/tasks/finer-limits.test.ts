import { AsyncLocalStorage } from 'node:async_hooks';
import test from 'ava';
import { _, boom, coded, collectWarnings, itemsOf, never, range, streamOf, turn, useClock } from '../support';

const wait = (milliseconds: number) => new Promise((resolve) => setTimeout(resolve, milliseconds));

test.serial('keyConcurrency lets so many calls of a key run, which start in order', async (t) => {
  const clock = useClock(t);
  const starts: string[] = [];
  const call = (name: string) => (starts.push(`${name}@${clock.now}`), wait(name === 'a1' ? 30 : 10));
  const job = _(['a1', 'a2', 'a3', 'a4', 'b1']).forEach(call, {
    concurrency: 3,
    key: (name) => name[0],
    keyConcurrency: 2,
  });
  await clock.runAllAsync();
  await job;
  t.deepEqual(starts, ['a1@0', 'a2@0', 'b1@0', 'a3@10', 'a4@20']);
});

test.serial("a key's later values never run past a failure that stops the job", async (t) => {
  const clock = useClock(t);
  for (const [stop, expected] of [
    [(s: _.Stream<string>) => s, []],
    [(s: _.Stream<string>) => s.stopOnError(() => {}), []],
    [(s: _.Stream<string>) => s.deadLetter(() => wait(5)), ['a2', 'a3']],
  ] as const) {
    const applied: string[] = [];
    const apply = async (name: string) => {
      if (name === 'slow') await wait(50);
      else if (name === 'a1') throw boom;
      else applied.push(name);
    };
    const job = stop(
      _(['slow', 'a1', 'a2', 'a3']).tapAsync(apply, { concurrency: 4, key: (name) => name[0] }),
    )
      .done()
      .catch(() => {});
    await clock.runAllAsync();
    await job;
    t.deepEqual(applied, [...expected]);
  }
});

test.serial('a key waits for a call that has timed out, for as long as grace, and then warns', async (t) => {
  const [clock, warnings] = [useClock(t), collectWarnings(t)];
  const startsWith = async (takes: number, options: _.AsyncOptions<number>) => {
    const [starts, zero] = [[] as number[], clock.now];
    const call = () => wait(starts.push(clock.now - zero) === 1 ? takes : 1);
    const job = itemsOf(_([1, 2]).mapAsync(call, { key: () => 0, concurrency: 2, timeout: 100, ...options }));
    await clock.runAllAsync();
    await job;
    return starts;
  };
  t.deepEqual(await startsWith(150, {}), [0, 150]);
  t.deepEqual(await startsWith(150, { retry: { delay: 5 } }), [0, 150, 151]);
  t.deepEqual(await startsWith(900, { grace: 0 }), [0, 100]);
  t.deepEqual(await startsWith(900, { grace: Infinity }), [0, 900]);
  t.deepEqual(warnings, []);
  t.deepEqual(await startsWith(900, {}), [0, 200]);
  t.regex(warnings.join(), /had not settled 100 ms later/);
});

test.serial('a stream does not wait for such a call at its end, and leaves no timer', async (t) => {
  const clock = useClock(t);
  const job = itemsOf(_([1]).mapAsync(never, { key: () => 0, timeout: 10 }));
  await clock.tickAsync(10);
  t.deepEqual([coded(await job), clock.countTimers()], [['TIMEOUT'], 0]);
});

test.serial('a retry that waits for such a call is not made once the stream has closed', async (t) => {
  const clock = useClock(t);
  let calls = 0;
  const stream = _([1]).mapAsync(() => (calls++, wait(15)), { key: () => 0, timeout: 10, retry: {} });
  stream.resume();
  await clock.tickAsync(13);
  stream.destroy();
  await clock.runAllAsync();
  t.is(calls, 1);
});

test.serial('with readAhead, ordered calls go on behind a slow one', async (t) => {
  const clock = useClock(t);
  const starts: number[] = [];
  const call = (n: number) => (starts.push(clock.now), wait(n === 0 ? 100 : 10).then(() => n));
  const job = _(range(6)).mapAsync(call, { concurrency: 2, readAhead: 5 }).toArray();
  await clock.runAllAsync();
  t.deepEqual([await job, starts], [range(6), [0, 0, 10, 20, 30, 100]]);
});

test.serial('weights count against every rate, and a light call does not overtake a heavy one', async (t) => {
  const clock = useClock(t);
  t.teardown(
    (
      (now) => () =>
        void (performance.now = now)
    )(performance.now.bind(performance)),
  );
  performance.now = () => clock.now;
  const limiter = _.limiter({
    rate: [
      { count: 4, per: 10 },
      { count: 9, per: 100 },
    ],
  });
  const job = itemsOf(
    _([3, 4, 1, 5, 1, 1]).mapAsync(() => clock.now, { limiter, concurrency: 9, weight: (n) => n }),
  );
  await clock.runAllAsync();
  t.deepEqual(coded(await job), [0, 10, 20, 'BAD_ITEM', 20, 100]);
});

test('the limiter starts the highest priority, and equals in order', async (t) => {
  const limiter = _.limiter({ concurrency: 1 });
  const [started, stop] = [[] as number[], new AbortController()];
  const priorities = range(200).map((n) => (n * 37) % 11);
  limiter.pause(60_000);
  const calls = priorities.map((priority, n) =>
    limiter
      .run(() => started.push(n), { priority, signal: n % 3 === 0 ? stop.signal : undefined })
      .catch(() => {}),
  );
  const job = _([-1]).forEach((n) => started.push(n), { limiter, priority: 99 });
  stop.abort();
  t.deepEqual([limiter.running, limiter.waiting], [0, 134]);
  limiter.resume();
  await Promise.all([job, ...calls]);
  const kept = range(200).filter((n) => n % 3 !== 0);
  t.deepEqual(started, [-1, ...kept.sort((a, b) => (priorities[b] as number) - (priorities[a] as number))]);
});

test("run gives the call's outcome, in the caller's context, and an abort frees its slot", async (t) => {
  const [limiter, storage, stop] = [
    _.limiter({ concurrency: 1, rate: { count: 50, per: 1 } }),
    new AsyncLocalStorage(),
    new AbortController(),
  ];
  let told: AbortSignal | undefined;
  const stuck = limiter.run(({ signal }) => ((told = signal), never()), { signal: stop.signal });
  const own = storage.run('mine', () => limiter.run(() => storage.getStore()));
  const failed = limiter.run(() => {
    throw boom;
  });
  t.deepEqual([limiter.running, limiter.waiting], [1, 2]);
  stop.abort(boom);
  await t.throwsAsync(stuck, { is: boom });
  t.deepEqual([told?.aborted, await own], [true, 'mine']);
  await t.throwsAsync(failed, { is: boom });
  await t.throwsAsync(
    limiter.run(() => t.fail(), { weight: 51 }),
    { code: 'STRATH_BAD_ITEM' },
  );
  await t.throwsAsync(
    limiter.run(() => t.fail(), { signal: stop.signal }),
    { is: boom },
  );
  t.deepEqual([limiter.running, limiter.waiting], [0, 0]);
});

test('deadLetter passes on what when refuses, and stops at too many failures in a row', async (t) => {
  const outage = new Error('503');
  const items = (...values: (number | Error)[]) => {
    const source = streamOf<number | (() => Error)>(
      ...values.map((value) => (value instanceof Error ? () => value : value)),
    );
    const raise = (value: number | (() => Error)) => {
      if (typeof value === 'function') throw value();
      return value;
    };
    return itemsOf(
      source.map(raise).deadLetter(() => {}, { maxInARow: 2, max: 4, when: ({ error }) => error !== outage }),
    ).then(coded);
  };
  t.deepEqual(await items(boom, outage, boom, 1, boom, outage, boom, 2), [outage, 1, outage, 2]);
  t.deepEqual(await items(1, boom, boom, outage, boom, 2), [1, outage, 'TOO_MANY_FAILURES']);
});

test.serial('a Date or an array as a key gets a warning from every operator that takes one', async (t) => {
  const warnings = collectWarnings(t);
  for (const key of [() => new Date(0), () => [1], () => ({})]) {
    const rows = () => _([1, 2]);
    await Promise.all(
      [
        rows().reduceBy(key, () => 0, Number),
        rows().uniqOn(key),
        rows().batchBy(key),
        rows().demux(key),
        rows().windowByTime({ time: Number, size: 5, key }),
        rows().mapAsync(Number, { key, concurrency: 2 }),
        rows().expand(Number, { unique: key }),
      ].map((stream: _.Stream<unknown>) => stream.done()),
    );
  }
  t.is(warnings.filter((text) => /a Date as a key.*getTime/.test(text)).length, 7);
  t.is(warnings.filter((text) => /an array as a key.*JSON.stringify/.test(text)).length, 7);
  t.is(warnings.length, 14);
});

test.serial('an option that has no effect where it is given gets a warning', async (t) => {
  const warnings = collectWarnings(t);
  const limiter = _.limiter({ concurrency: 2 });
  const idle: _.AsyncOptions<number>[] = [
    { ordered: false },
    { key: Number },
    { keyConcurrency: 2 },
    { grace: 1, timeout: 9 },
    { priority: 1 },
    { weight: 2, limiter },
    { concurrency: 4, readAhead: 2 },
    { retry: { jitter: 1 } },
  ];
  for (const options of idle) _([1]).tapAsync(Number, options);
  _([1]).filterAsync(Number, {
    limiter,
    ordered: false,
    key: Number,
    keyConcurrency: 2,
    timeout: 9,
    grace: 1,
    priority: 1,
  });
  await turn();
  t.deepEqual(
    warnings.map((text) => /^tapAsync: the option "(\w+)" has no effect/.exec(text)?.[1]),
    ['ordered', 'key', 'keyConcurrency', 'grace', 'priority', 'weight', 'readAhead', 'jitter'],
  );
});
