import test from 'ava';
import {
  _,
  boom,
  catchLateThrows,
  catchWarnings,
  coded,
  fail,
  itemsOf,
  record,
  streamOf,
  turn,
  useClock,
} from '../support';

type Callback = (error?: unknown, ...results: unknown[]) => void;

test('wrapCallback calls on demand, once, with its arguments and `this`', (t) => {
  const calls: unknown[] = [];
  const owner = {
    add: _.wrapCallback(function (this: unknown, a: number, b: number, callback: Callback) {
      calls.push(this);
      callback(null, a + b, 'ignored');
    }),
  };
  const stream = owner.add(1, 2);
  t.deepEqual(calls, []);
  t.deepEqual([record(stream), calls], [[3, _.nil], [owner]]);
});

test('wrapCallback turns every kind of failure into one error', async (t) => {
  const tasks = [
    (callback: Callback) => callback(boom),
    fail,
    () => Promise.reject(boom),
    async (callback: Callback) => (callback(boom), fail()),
  ];
  for (const task of tasks) t.deepEqual(await itemsOf(_.wrapCallback(task)()), [boom]);
  t.deepEqual(await itemsOf(_.wrapCallback((callback: Callback) => callback(null, 1), fail)()), [boom]);
});

test('a hint makes one value of several results', (t) => {
  const task = (callback: Callback) => callback(null, 1, 2);
  t.deepEqual(_.wrapCallback(task, ['a', 'b'])().toArraySync(), [{ a: 1, b: 2 }]);
});

test('a second answer throws, unless the stream was released before the first', (t) => {
  let answer: Callback = () => {};
  const wrapped = _.wrapCallback((callback: Callback) => (answer = callback));
  record(wrapped());
  answer();
  t.throws(answer, { code: 'STRATH_AFTER_NIL' });
  const released = wrapped();
  const items = record(released);
  released.destroy();
  answer(null, 1);
  answer(null, 2);
  t.deepEqual(items, [_.nil]);
});

test.serial('a failure that has no stream left to travel on is still heard', async (t) => {
  const [thrown, warnings] = [catchLateThrows(t), catchWarnings(t)];
  record(_.wrapCallback(async (callback: Callback) => (callback(), fail()))());
  const streams = [
    _.wrapCallback((_callback: Callback) => Promise.reject(boom))(),
    _(() => Promise.reject(boom)),
  ];
  for (const stream of streams) record(stream);
  for (const stream of streams) stream.destroy();
  await turn();
  await turn();
  t.deepEqual([thrown, warnings], [[boom], [boom, boom]]);
});

test('streamifyAll wraps own and inherited methods, once, and leaves classes and getters', (t) => {
  class Store {
    static Inner = Store;
    value = 7;
    get broken() {
      return fail();
    }
    load(callback: (error: null, value: number) => void) {
      callback(null, this.value);
    }
  }
  _.streamifyAll(_.streamifyAll(Store));
  t.deepEqual(_.streamifyAll(new Store()).loadStream().toArraySync(), [7]);
  t.deepEqual(Object.keys(Store.prototype), ['loadStream']);
  t.false('InnerStream' in Store);
  t.throws(() => _.streamifyAll(1 as never), { name: 'TypeError' });
});

test('defer and wrapAsync start on demand, and turn a throw into an error', async (t) => {
  let calls = 0;
  const streams = [
    _.defer(() => [++calls]),
    _.wrapAsync((n: number) => n + ++calls)(10),
    _.defer(fail),
    _.wrapAsync(fail)(),
  ];
  t.is(calls, 0);
  t.deepEqual(await itemsOf(_(streams).sequence()), [1, 12, boom, boom]);
});

test('keys, values and pairs read own properties, and nothing of null', (t) => {
  const object = Object.assign(Object.create({ inherited: 0 }) as object, { a: 1 });
  t.deepEqual([_.keys(object), _.values(object), _.pairs(object), _.keys(null as never)].map(record), [
    ['a', _.nil],
    [1, _.nil],
    [['a', 1], _.nil],
    [_.nil],
  ]);
});

test('range counts either way, without drift', (t) => {
  const ranges = [
    _.range(3, 0, { step: -2 }),
    _.range(2, 2),
    _.range(0, Infinity, { step: 0.1 }).slice(10, 11),
  ];
  t.deepEqual(
    ranges.map((stream) => stream.toArraySync()),
    [[3, 1], [], [1]],
  );
});

test('iterate ends at nil or at a throw, and repeatedly goes on after one', (t) => {
  t.deepEqual(record(_.iterate<number>(1, (n) => (n < 2 ? n + 1 : _.nil))), [1, 2, _.nil]);
  t.deepEqual(record(_.iterate(1, fail)), [1, boom, _.nil]);
  const script = [() => 1, fail, () => _.nil];
  t.deepEqual(record(_.repeatedly(() => script.shift()?.())), [1, boom, _.nil]);
});

test.serial('interval ticks from the first demand, piles nothing up, and leaves no timer', (t) => {
  const clock = useClock(t);
  const ticks = _.interval(10).map((n) => [n, Date.now()]);
  clock.tick(100);
  const first = record(ticks.take(2));
  clock.tick(20);
  t.deepEqual(first, [[0, 110], [1, 120], _.nil]);
  clock.tick(500);
  t.is(clock.countTimers(), 0);
});

test('unfold ends at undefined, at a failure or at a result that is no pair', async (t) => {
  const endings = [() => undefined, fail, () => 7 as never];
  const results = endings.map((ending) => itemsOf(_.unfold(0, (n) => (n < 2 ? [n, n + 1] : ending()))));
  t.deepEqual((await Promise.all(results)).map(coded), [
    [0, 1],
    [0, 1, boom],
    [0, 1, 'BAD_ITEM'],
  ]);
});

test('unfold retries a step, and its signal fires when it is released', async (t) => {
  const signals: AbortSignal[] = [];
  const step = (_state: number, { signal }: _.TaskContext) =>
    signals.push(signal) < 2 ? fail() : new Promise<undefined>(() => {});
  const stream = _.unfold(0, step, { retry: { attempts: 2 } });
  record(stream);
  while (signals.length < 2) await turn();
  stream.destroy();
  t.true(signals[1]?.aborted);
});

test.serial('retry opens the source again after growing waits, and at last passes the error', (t) => {
  const clock = useClock(t);
  const items = record(
    _.retry(() => streamOf(Date.now(), boom, -1), { attempts: 4, delay: 10, factor: 3, maxDelay: 50 }),
  );
  clock.runAll();
  t.deepEqual(items, [0, 10, 40, 90, boom, -1, _.nil]);
});

test('retry asks `when`, and passes what that throws', (t) => {
  const other = new Error('other');
  t.deepEqual(record(_.retry(() => _.fromError(other), { when: () => false })), [other, _.nil]);
  t.deepEqual(record(_.retry(() => _.fromError(other), { when: fail })), [boom, _.nil]);
});
