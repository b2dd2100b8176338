import test from 'ava';
import {
  _,
  boom,
  coded,
  fail,
  itemsOf,
  never,
  range,
  record,
  resource,
  streamOf,
  turn,
  useClock,
} from '../support';

const later = (milliseconds: number) =>
  new Promise<number>((resolve) => setTimeout(resolve, milliseconds, milliseconds));

test.serial('mapAsync goes one at a time, or so many at once, in order or not', async (t) => {
  const clock = useClock(t);
  const timed = (options?: _.AsyncOptions) =>
    record(
      _([30, 10, 15])
        .mapAsync(later, options)
        .map((n) => `${n} at ${Date.now()}`),
    );
  const runs = [timed(), timed({ concurrency: 2 }), timed({ concurrency: 2, ordered: false })];
  await clock.runAllAsync();
  t.deepEqual(runs, [
    ['30 at 30', '10 at 40', '15 at 55', _.nil],
    ['30 at 30', '10 at 30', '15 at 45', _.nil],
    ['10 at 10', '15 at 25', '30 at 30', _.nil],
  ]);
});

test('a throw, a rejection and an upstream error each keep their place', async (t) => {
  const results = [() => 1, fail, () => Promise.reject(undefined), async () => 4, () => _.nil, () => 6];
  const source = streamOf(...results.slice(0, 2), boom, ...results.slice(2));
  const items = await itemsOf(source.mapAsync((result): unknown => result(), { concurrency: 3 }));
  t.deepEqual(coded(items), [1, boom, boom, 'FALSY_ERROR', 4]);
});

test('a stalled reader holds mapAsync to its concurrency', async (t) => {
  const { stream, state } = resource();
  stream.mapAsync(async (n) => n, { concurrency: 4 }).pull(() => {});
  await turn();
  t.is(state.reads, 4);
});

test.serial('a time-out fires the signal, and a late result is ignored', async (t) => {
  const clock = useClock(t);
  const signals: AbortSignal[] = [];
  const items = record(
    _([50, 5]).mapAsync((n, { signal }) => (signals.push(signal), later(n)), { timeout: 20 }),
  );
  await clock.runAllAsync();
  t.like(items, [{ name: 'TimeoutError', code: 'STRATH_TIMEOUT', value: 50 }, 5, _.nil]);
  t.deepEqual(
    signals.map(({ reason }): unknown => reason),
    [items[0], undefined],
  );
});

test.serial('retries back off, cover time-outs, and stop when `when` says or throws', async (t) => {
  const clock = useClock(t);
  const attempt = (work: () => unknown, retry: _.RetryOptions) => {
    const times: number[] = [];
    const items = record(_([0]).mapAsync(() => (times.push(Date.now()), work()), { retry, timeout: 5 }));
    return () => [times, coded(items)];
  };
  const runs = [
    attempt(fail, { delay: 10 }),
    attempt(never, { attempts: 2 }),
    attempt(fail, { attempts: 9, when: (_error, count) => count < 2 }),
    attempt(never, { when: fail }),
  ];
  await clock.runAllAsync();
  t.deepEqual(
    runs.map((outcome) => outcome()),
    [
      [
        [0, 10, 30],
        [boom, _.nil],
      ],
      [
        [0, 6],
        ['TIMEOUT', _.nil],
      ],
      [
        [0, 0],
        [boom, _.nil],
      ],
      [[0], [boom, _.nil]],
    ],
  );
});

test('every way of stopping reaches the tasks in flight and the source', async (t) => {
  const stops: ((stream: _.Stream<number>) => unknown)[] = [
    (stream) => stream.take(1).toArray(),
    (stream) => stream.tap(() => stream.destroy()).toArray(),
    (stream) => t.throwsAsync(stream.tap(fail).done()),
    async (stream) => {
      const controller = new AbortController();
      await t.throwsAsync(
        stream.forEach(() => controller.abort(boom), { signal: controller.signal }),
        { is: boom },
      );
    },
  ];
  for (const ordered of [true, false]) {
    for (const stop of stops) {
      const { stream, state } = resource();
      const contexts: _.TaskContext[] = [];
      await stop(
        stream.mapAsync(async (n, context) => (contexts.push(context), n === 0 ? n : never()), {
          concurrency: 3,
          ordered,
        }),
      );
      await turn();
      t.deepEqual(
        contexts.slice(0, 3).map(({ signal }) => signal.aborted),
        [false, true, true],
      );
      t.true(state.isReleased);
    }
  }
});

test('filterAsync, tapAsync and reduceAsync put a failure in its place and go on', async (t) => {
  const unlessTwo = async (n: number) => (n === 2 ? fail() : n);
  t.deepEqual(await itemsOf(_(range(4)).filterAsync(unlessTwo)), [1, boom, 3]);
  t.deepEqual(await itemsOf(_(range(4)).tapAsync(unlessTwo)), [0, 1, boom, 3]);
  const sum = _(range(4)).reduceAsync(10, async (memo, n) => memo + (await unlessTwo(n)), { timeout: 1000 });
  t.deepEqual(await itemsOf(sum), [boom, 14]);
});

test('a million tasks that never wait fit on the stack', async (t) => {
  t.is(
    await _.range(0, 1e6)
      .mapAsync((n) => n, { concurrency: 8 })
      .count()
      .toPromise(),
    1e6,
  );
});

test('abortOn reaches the tasks that follow it', async (t) => {
  const [controller, signals] = [new AbortController(), [] as AbortSignal[]];
  const task = (n: number, { signal }: _.TaskContext) => (n === 0 ? n : (signals.push(signal), never()));
  const source = _(range(9)).abortOn(controller.signal).map(Number);
  const done = source.mapAsync(task, { concurrency: 2 }).forEach((n, context) => task(n + 1, context));
  await turn();
  controller.abort(boom);
  await t.throwsAsync(done, { is: boom });
  t.deepEqual(new Set(signals.map(({ aborted }) => aborted)), new Set([true]));
});

test('a test that gives a promise is an error, not a yes', async (t) => {
  const no = () => Promise.reject(boom);
  const streams = [_([1]).assert(no), _([{}]).assign(no)];
  t.deepEqual(coded(await itemsOf(_<_.Stream<unknown>>(streams).sequence())), ['BAD_ITEM', 'BAD_ITEM']);
});
