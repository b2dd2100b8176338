import { PassThrough, Writable } from 'node:stream';
import test from 'ava';
import { formatCsv } from '../../source/formats';
import { _, boom, catchLateThrows, coded, fail, itemsOf, never, range, record } from '../support';
import { resource, streamOf, turn, useClock } from '../support';

type Numbers = _.Stream<number>;
type Steps = (numbers: Numbers) => _.Stream<unknown>;

const same = (numbers: Numbers) => numbers;
const after = <T>(milliseconds: number, value?: T) =>
  new Promise<T>((resolve) => setTimeout(resolve, milliseconds, value));

/** Passes everything on, in a way that a checkpoint cannot see into. */
const opaque = <T>(stream: _.Stream<T>) =>
  stream.consume<T>((error, value, push, next) => {
    push(error, value);
    if (!_.isNil(value)) next();
  });

async function run(source: Numbers, steps: Steps, options?: _.CheckpointOptions) {
  const saves: number[] = [];
  const items = await itemsOf(
    source.checkpoint(steps, (n) => saves.push(n), { interval: Infinity, ...options }),
  );
  return { items, saves };
}

/** Starts a job on a source that is written to by hand. */
function start(steps: Steps, options: _.CheckpointOptions) {
  const [source, saves] = [_<number>(), [] as number[]];
  const items = record(source.checkpoint(steps, (n) => saves.push(n), options));
  return { source, saves, items };
}

test('it saves every so many values, and what is left at the end', async (t) => {
  t.deepEqual(await run(_(range(7)), same, { every: 3 }), { items: range(7), saves: [2, 5, 6] });
  t.deepEqual((await run(_(range(6)), same, { every: 3 })).saves, [2, 5]);
  t.deepEqual((await run(_([7, 7, 7]), same, { every: 2 })).saves, [7, 7]);
  t.deepEqual((await run(_(range(2500)), (s) => s.filter(() => false))).saves, [999, 1999, 2499]);
  t.deepEqual(await run(_([]), same), { items: [], saves: [] });
});

test('a for await loop has had a result before its value is saved', async (t) => {
  const log: string[] = [];
  const steps: Steps = (numbers) => numbers.mapAsync((n) => Promise.resolve(n), { concurrency: 4 });
  for await (const n of _(range(4)).checkpoint(steps, (n) => log.push(`saved ${n}`), { every: 2 })) {
    log.push(`got ${String(n)}`);
    await turn();
  }
  t.deepEqual(log, ['got 0', 'got 1', 'saved 1', 'got 2', 'got 3', 'saved 3']);
});

test('saves stay that far apart behind steps that read far ahead', async (t) => {
  const steps = (numbers: Numbers) => numbers.buffer(50).mapAsync((n) => turn().then(() => n));
  t.deepEqual((await run(_(range(60)), steps, { every: 10 })).saves, [9, 19, 29, 39, 49, 59]);
});

test.serial('while the source is idle, the interval sends a part-filled batch and saves', async (t) => {
  const clock = useClock(t);
  const { source, saves, items } = start((s) => s.batch(10), { interval: 100 });
  source.write(1);
  source.write(2);
  await clock.tickAsync(99);
  t.deepEqual([items, saves], [[], []]);
  await clock.tickAsync(1);
  t.deepEqual([items, saves, clock.countTimers()], [[[1, 2]], [2], 0]);
});

test.serial('the interval holds for a source that never waits', async (t) => {
  const clock = useClock(t);
  const slow = (numbers: Numbers) => numbers.tap(() => clock.setSystemTime(clock.now + 30));
  t.deepEqual((await run(_(range(12)), slow, { interval: 100 })).saves, [4, 9, 11]);
});

test('a batch gets time to fill, and is sent part-filled only when the next save is due', async (t) => {
  const sizesOf = async (size: number) =>
    (await run(_(range(42)), (s) => s.batch(size).pluck('length'), { every: 10 })).items;
  t.deepEqual(await sizesOf(7), [7, 7, 7, 7, 7, 7]);
  t.deepEqual(await sizesOf(100), [20, 20, 2]);
});

test('steps in sight keep their state, and give what they would without it', async (t) => {
  const all: Steps[] = [
    (s) => s.scan(0, (sum, n) => sum + n),
    (s) => s.uniqOn((n) => n % 5),
    (s) => s.window(4, { step: 2 }),
    (s) => s.peek(5, () => {}).timeout(60_000),
    (s) => s.otherwise([0]).switchMap((n) => [n]),
    (s) => s.map((n) => ({ n })).through(formatCsv()),
  ];
  for (const steps of all) {
    const { items, saves } = await run(_(range(20)), steps, { every: 3 });
    t.deepEqual(items, await steps(_(range(20))).toArray());
    t.true(saves.length > 3);
  }
});

test.serial('a value is not done while a window, a debounce or a handler of errors has it', async (t) => {
  const clock = useClock(t);
  const jobs = [
    start((s) => s.window(2, { step: 2 }), { every: 1 }),
    start((s) => s.debounce(50), { every: 1 }),
    start((s) => s.map(fail).errors(() => after(50)), { every: 1 }),
  ];
  for (const { source } of jobs) source.write(1);
  await clock.tickAsync(49);
  t.deepEqual(
    jobs.flatMap(({ saves }) => saves),
    [],
  );
  jobs[0]?.source.write(2);
  await clock.tickAsync(100);
  t.deepEqual(
    jobs.map(({ saves }) => saves),
    [[1, 2], [1], [1]],
  );
});

test('steps that hold values out of sight are ended at each save, and run afresh', async (t) => {
  const sums = await run(_(range(6)), (s) => s.sum(), { every: 2 });
  t.deepEqual(sums, { items: [1, 5, 9], saves: [1, 3, 5] });
  const appended = await run(_(range(3)), (s) => s.append('end'), { every: 2 });
  t.deepEqual(appended, { items: [0, 1, 'end', 2, 'end'], saves: [1, 2] });
  const piped = await run(_(range(3)), (s) => s.through(new PassThrough({ objectMode: true })), { every: 2 });
  t.deepEqual(piped, { items: [0, 1, 2], saves: [1, 2] });
});

test('a duplex that was made outside the steps cannot serve twice, and that is an error', async (t) => {
  const duplex = new PassThrough({ objectMode: true });
  const { items, saves } = await run(_(range(5)), (s) => s.through(duplex), { every: 2 });
  t.deepEqual([coded(items), saves], [[0, 1, 'STEPS_USED'], [1]]);
});

test('steps that cut text are never ended in the middle of a line', async (t) => {
  const steps = (numbers: Numbers) => opaque(numbers.map((n) => (n === 3 ? '\n' : String(n))).lines());
  t.deepEqual(await run(_(range(6)), steps, { every: 2 }), { items: ['012', '45'], saves: [5] });
});

test('a failure of steps that are made again ends the stream', async (t) => {
  let runs = 0;
  const steps = (numbers: Numbers) => (runs++ === 0 ? opaque(numbers) : fail());
  t.deepEqual(await run(_(range(5)), steps, { every: 2 }), { items: [0, 1, boom], saves: [1] });
});

for (const [kind, wrap] of [['in sight', same] as const, ['out of sight', opaque<number>] as const]) {
  test(`with steps ${kind}, a writable has a value before it is saved, and is ended once`, async (t) => {
    for (const count of [6, 7]) {
      const got: unknown[] = [];
      const target = new Writable({
        objectMode: true,
        write: ({ value }: _.Failure, _encoding, done) => setImmediate(() => done(void got.push(value))),
        final: (done) => done(void got.push('ended')),
      });
      const steps = (numbers: Numbers) => wrap(numbers).map(fail).deadLetter(target);
      const save = (n: number) => t.true(got.includes(n));
      await _(range(count)).checkpoint(steps, save, { every: 2 }).done();
      t.deepEqual(got, [...range(count), 'ended']);
    }
  });

  test(`with steps ${kind}, nothing is saved at or past an error, while the stream goes on`, async (t) => {
    const steps = (numbers: Numbers) => wrap(numbers).map((n) => (n === 5 ? fail() : n));
    const { items, saves } = await run(_(range(9)), steps, { every: 2 });
    t.deepEqual(
      [items, saves],
      [
        [0, 1, 2, 3, 4, boom, 6, 7, 8],
        [1, 3],
      ],
    );
  });

  test(`with steps ${kind}, the source's errors stop the saves only if a value caused them`, async (t) => {
    t.deepEqual((await run(streamOf(1, 2, boom, 3), wrap, { every: 2 })).saves, [2, 3]);
    const source = _(range(5)).map((n) => (n === 2 ? fail() : n));
    t.deepEqual((await run(source, wrap, { every: 2 })).saves, [1]);
  });

  test(`with steps ${kind}, a slow save holds the source back, and explain says so`, async (t) => {
    const { stream, state } = resource();
    const job = stream.checkpoint(wrap, never, { every: 5, interval: Infinity });
    record(job);
    await turn();
    t.is(state.reads, 10);
    t.regex(job.explain(), /waiting for checkpoint to finish a save/);
  });

  test(`with steps ${kind}, a failed save ends the stream and releases the source`, async (t) => {
    for (const save of [fail, () => turn().then(fail)]) {
      const { stream, state } = resource();
      const items = await itemsOf(stream.checkpoint(wrap, save, { every: 2 }));
      await turn();
      t.deepEqual([items.at(-1), state.isReleased], [boom, true]);
    }
    await t.throwsAsync(_([1]).checkpoint(wrap, fail).done(), { is: boom });
  });
}

test('a write that fails is never saved, however late the writable says so', async (t) => {
  const node = new Writable({
    objectMode: true,
    write: (_value, _encoding, done) => setImmediate(done, boom),
    destroy: (error, done) => setTimeout(done, 20, error),
  });
  const web = new WritableStream({ write: () => turn().then(fail) }, { highWaterMark: 9 });
  for (const target of [node, web]) {
    const source = _([1, 2, 3]).ratelimit(1, 8);
    const { items, saves } = await run(source, (s) => s.tee(target), { every: 1 });
    t.deepEqual([items.includes(boom), saves], [true, []]);
  }
});

test('steps that finish early save nothing that they did not do', async (t) => {
  const steps = (numbers: Numbers) =>
    numbers.mapAsync((n) => (n < 2 ? turn().then(() => n) : never()), { concurrency: 9 }).take(2);
  for (const count of [5, 50]) {
    const { items, saves } = await run(_(range(count)), steps, { every: 4 });
    t.deepEqual([items, saves], [[0, 1], []]);
  }
});

test('saves go on after one fork has had enough', async (t) => {
  const steps = (numbers: Numbers) => _([numbers.fork().take(2), numbers.fork().mapAsync(turn)]).merge();
  const { saves } = await run(_(range(40)), steps, { every: 2 });
  t.true(saves.length > 10 && saves.at(-1) === 39);
});

test('the last save waits for a branch that has a consumer of its own', async (t) => {
  const written: number[] = [];
  const log = new WritableStream<number>({ write: (n) => after(5).then(() => void written.push(n)) });
  const steps = (numbers: Numbers) => {
    void numbers.observe().pipeTo(log);
    return numbers;
  };
  await _([1, 2])
    .checkpoint(steps, () => t.deepEqual(written, [1, 2]))
    .done();
});

test.serial('tasks go on at full concurrency through each save', async (t) => {
  const clock = useClock(t);
  const steps = (numbers: Numbers) =>
    numbers.mapAsync((n) => after(n % 7 === 0 ? 90 : 10), { concurrency: 8, ordered: false });
  const timeOf = async (stream: _.Stream<unknown>) => {
    const started = clock.now;
    const [ended] = await Promise.all([stream.done().then(() => clock.now), clock.runAllAsync()]);
    return ended - started;
  };
  const plain = await timeOf(steps(_(range(200))));
  t.is(await timeOf(_(range(200)).checkpoint(steps, () => after(3), { every: 10 })), plain + 3);
});

test('takeUntil before it is a graceful stop: what was begun is finished and saved', async (t) => {
  const [stop, begun] = [new AbortController(), [] as number[]];
  const work = (n: number) => {
    if (begun.push(n) === 7) stop.abort();
    return turn();
  };
  const source = resource().stream.takeUntil(stop.signal);
  const { saves } = await run(source, (s) => s.tapAsync(work, { concurrency: 3 }));
  t.deepEqual([begun, saves], [range(7), [6]]);
});

test('an abort before it reaches the tasks at once, and nothing is saved', async (t) => {
  const [stop, signals] = [new AbortController(), [] as AbortSignal[]];
  const work = (_n: number, { signal }: _.TaskContext) => never().then(void signals.push(signal));
  const job = run(_(range(9)).abortOn(stop.signal), (s) => s.mapAsync(work), { every: 1 });
  await turn();
  stop.abort(boom);
  t.deepEqual(await job, { items: [boom], saves: [] });
  t.true(signals[0]?.aborted);
});

test('a consumer that fails waits for the save under way', async (t) => {
  const saves: number[] = [];
  const save = (n: number) => after(10).then(() => saves.push(n));
  const job = _(range(9)).checkpoint((s) => s.map((n) => (n === 3 ? fail() : n)), save, { every: 2 });
  await t.throwsAsync(job.done(), { is: boom });
  t.deepEqual(saves, [1]);
});

test.serial("a consumer's exception at a flushed batch is thrown, and that save is left out", async (t) => {
  const thrown = catchLateThrows(t);
  const saves: number[] = [];
  const steps = (numbers: Numbers) => numbers.batch(100);
  _(range(5))
    .checkpoint(steps, (n) => saves.push(n), { every: 2 })
    .subscribe({ next: (batch) => batch.length === 4 && fail(), error: (error) => thrown.push(error) });
  await turn().then(turn);
  t.deepEqual(thrown, [boom]);
  t.false(saves.includes(1) || saves.includes(3));
});

test('a pipeline serves as steps, also through the twin', async (t) => {
  const saves: number[] = [];
  const steps = _.pipeline(_.batch(2)<number>, opaque);
  const job = _.checkpoint(steps, (n: number) => saves.push(n), { every: 3 });
  t.deepEqual(await job(_(range(5))).toArray(), [[0, 1], [2], [3, 4]]);
  t.deepEqual(saves, [2, 4]);
});

test('a wrong argument throws at the call', (t) => {
  const wrong = (message: RegExp, ...given: unknown[]) =>
    t.throws(() => _([1]).checkpoint(...(given as [never, never])), {
      code: 'STRATH_INVALID_ARGUMENT',
      message,
    });
  wrong(/steps/, undefined, fail);
  wrong(/holds no stream/, _.pipeline(new PassThrough()), fail);
  wrong(/what steps gives/, (numbers: Numbers) => numbers.done(), fail);
  wrong(/save/, same);
  wrong(/every/, same, fail, { every: 0 });
  wrong(/interval/, same, fail, { interval: NaN });
});

test('no save gets ahead of a branch that has a consumer of its own', async (t) => {
  const written: number[] = [];
  const steps = (numbers: Numbers) => {
    const log = new WritableStream<number>({ write: (n) => after(2).then(() => void written.push(n)) });
    void numbers.observe().pipeTo(log);
    return numbers;
  };
  const isWritten: boolean[] = [];
  await _(range(6))
    .checkpoint(steps, (n) => isWritten.push(written.includes(n)), { every: 2 })
    .done();
  t.deepEqual(isWritten, [true, true, true]);
});

test('with lines inside the steps, no save cuts a line in two', async (t) => {
  const saves: string[] = [];
  const lines = _(['a', 'b\nc', 'd']).checkpoint(
    (chunks) => chunks.lines(),
    (chunk) => saves.push(chunk),
    { every: 1 },
  );
  t.deepEqual([await lines.toArray(), saves], [['ab', 'cd'], ['d']]);
});
