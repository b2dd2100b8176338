import test from 'ava';
import {
  _,
  boom,
  catchLateThrows,
  coded,
  fail,
  itemsOf,
  never,
  range,
  record,
  resource,
  turn,
  useClock,
} from '../support';
import { sleep, useExactClock, watchedTask } from '../support/pacing';

test.serial('streams share one concurrency, first come first served', async (t) => {
  const clock = useExactClock(t);
  const { task, log } = watchedTask(10);
  const options = { limiter: _.limiter({ concurrency: 1 }), concurrency: 2 };
  const runs = [_(['a1', 'a2', 'a3']), _(['b1', 'b2'])].map((words) => record(words.mapAsync(task, options)));
  await clock.runAllAsync();
  t.deepEqual(log.starts, ['a1@0', 'a2@10', 'b1@20', 'b2@30', 'a3@40']);
  t.deepEqual(runs.flat(), ['a1', 'a2', 'a3', _.nil, 'b1', 'b2', _.nil]);
});

test.serial('every operator that runs tasks draws on the limiter', async (t) => {
  const clock = useExactClock(t);
  const { task, log } = watchedTask(10);
  const options = { limiter: _.limiter({ concurrency: 1 }) };
  const source = _.unfold(1, async (n) => (n > 2 ? undefined : [await task(n), n + 1]), options);
  const done = source
    .mapAsync(task, options)
    .filterAsync(task, options)
    .tapAsync(task, options)
    .reduceAsync(0, (sum, n) => task(sum + n), options)
    .forEach(task, options);
  await clock.runAllAsync();
  await done;
  t.deepEqual([log.starts.length, log.mostRunning], [11, 1]);
});

test.serial('the rate holds in any window, not only in aligned ones', async (t) => {
  const clock = useExactClock(t);
  const { task, log } = watchedTask(1);
  const input = _<number>();
  record(input.mapAsync(task, { limiter: _.limiter({ rate: { count: 2, per: 100 } }) }));
  input.write(1);
  await clock.tickAsync(90);
  for (const n of [2, 3, 4, 5]) input.write(n);
  await clock.runAllAsync();
  t.deepEqual(log.starts, ['1@0', '2@90', '3@100', '4@190', '5@200']);
});

test.serial('the rate keeps up with timers that are faked while the clock is not', async (t) => {
  const clock = useClock(t);
  const limiter = _.limiter({ rate: { count: 1, per: 1_000_000 } });
  const items = record(_(range(3)).mapAsync(() => Math.round(Date.now() / 1_000_000), { limiter }));
  await clock.runAllAsync();
  t.deepEqual(items, [0, 1, 2, _.nil]);
});

test.serial('a retry counts against the rate, and its wait holds no slot', async (t) => {
  const clock = useExactClock(t);
  const starts: string[] = [];
  const task = (word: string) => (starts.push(`${word}@${Date.now()}`), word === 'bad' ? fail() : word);
  const limiter = _.limiter({ concurrency: 1, rate: { count: 2, per: 100 } });
  record(_(['bad', 'good']).mapAsync(task, { limiter, concurrency: 2, retry: { delay: 5 } }));
  await clock.runAllAsync();
  t.deepEqual(starts, ['bad@0', 'good@0', 'bad@100', 'bad@110']);
});

test.serial('a stage with no concurrency of its own follows the limiter up and down', async (t) => {
  const clock = useExactClock(t);
  const { task, log } = watchedTask(10);
  const limiter = _.limiter({ concurrency: 1 });
  record(_(range(6)).mapAsync(task, { limiter }));
  await clock.tickAsync(5);
  limiter.concurrency = 3;
  await clock.tickAsync(6);
  limiter.concurrency = 1;
  await clock.runAllAsync();
  t.deepEqual(log.starts, ['0@0', '1@5', '2@5', '3@10', '4@20', '5@30']);
  t.is(limiter.concurrency, 1);
});

test.serial('a stage that follows a mere rate reads one value ahead of it', async (t) => {
  const clock = useExactClock(t);
  const { stream, state } = resource();
  record(stream.mapAsync(never, { limiter: _.limiter({ rate: { count: 3, per: 10 } }) }));
  await clock.tickAsync(15);
  t.is(state.reads, 7);
});

test.serial('a pause holds back new attempts, and the longest stays in force', async (t) => {
  const clock = useExactClock(t);
  const { task, log } = watchedTask(10);
  const limiter = _.limiter({ concurrency: 1 });
  const items = record(_(range(3)).mapAsync(task, { limiter }));
  limiter.pause(50);
  limiter.pause(20);
  await clock.tickAsync(30);
  t.deepEqual(items, [0]);
  limiter.pause(40);
  await clock.runAllAsync();
  t.deepEqual(log.starts, ['0@0', '1@70', '2@80']);
});

test.serial('a pause from the delay of a retry holds back the next in line', async (t) => {
  const clock = useExactClock(t);
  const starts: number[] = [];
  const limiter = _.limiter({ concurrency: 1 });
  const task = async () => (starts.push(Date.now()) === 1 ? fail() : 0);
  const retry = { delay: () => (limiter.pause(30), 30) };
  record(_(range(2)).mapAsync(task, { limiter, concurrency: 2, retry }));
  await clock.runAllAsync();
  t.deepEqual(starts, [0, 30, 30]);
});

test.serial('a time-out leaves out the wait in line, and frees the slot', async (t) => {
  const clock = useExactClock(t);
  const options = { limiter: _.limiter({ concurrency: 1 }), concurrency: 2, timeout: 20 };
  const items = record(_([1000, 15]).tapAsync(sleep, options));
  await clock.tickAsync(35);
  t.deepEqual(coded(items), ['TIMEOUT', 15, _.nil]);
});

test.serial('a cancelled stream gives up its slots and its places in line', async (t) => {
  const clock = useExactClock(t);
  const { task, log } = watchedTask(10);
  const options = { limiter: _.limiter({ concurrency: 1 }), concurrency: 2 };
  const streams = ['a', 'b', 'c'].map((name) => _([`${name}1`, `${name}2`]).mapAsync(task, options));
  streams.forEach(record);
  streams[1]?.destroy();
  streams[0]?.destroy();
  await clock.runAllAsync();
  t.deepEqual(log.starts, ['a1@0', 'c1@0', 'c2@10']);
});

test('streams that are cancelled together start nothing in the slots that they free', async (t) => {
  const [controller, limiter] = [new AbortController(), _.limiter({ concurrency: 1 })];
  const { signal } = controller;
  const runs = [
    _.unfold(0, never, { limiter }).done({ signal }),
    _([1]).forEach(() => t.fail(), { limiter, signal }),
    _([2]).forEach(() => t.fail(), { limiter, signal }),
  ];
  controller.abort(boom);
  await Promise.all(runs.map((run) => t.throwsAsync(run, { is: boom })));
  t.deepEqual(await _([3]).mapAsync(String, { limiter }).toArray(), ['3']);
});

test.serial('no timer is left once nothing waits', async (t) => {
  const clock = useExactClock(t);
  const limiter = _.limiter({ rate: { count: 1, per: 1000 } });
  t.deepEqual(record(_([1]).mapAsync(String, { limiter })), ['1', _.nil]);
  limiter.pause(5000);
  t.is(clock.countTimers(), 0);
  const waiting = _([2, 3]).mapAsync(String, { limiter, concurrency: 2 });
  record(waiting);
  t.is(clock.countTimers(), 1);
  waiting.destroy();
  await clock.tickAsync(0);
  t.is(clock.countTimers(), 0);
});

test.serial('a promise that rejects while it waits in line is no unhandled rejection', async (t) => {
  const onUnhandled = () => t.fail();
  process.on('unhandledRejection', onUnhandled);
  t.teardown(() => void process.off('unhandledRejection', onUnhandled));
  const limiter = _.limiter();
  limiter.pause(20);
  const promises = _([1]).map(() => Promise.reject(boom));
  t.deepEqual(await itemsOf(promises.mapAsync((promise) => promise, { limiter })), [boom]);
});

test.serial("one consumer's exception costs another stream nothing", async (t) => {
  const thrown = catchLateThrows(t);
  const limiter = _.limiter({ concurrency: 1 });
  const first = _([1]).tapAsync(turn, { limiter }).toArray();
  _([2]).mapAsync(String, { limiter }).each(fail);
  const last = _([3]).mapAsync(String, { limiter }).toArray();
  t.deepEqual(await Promise.all([first, last]), [[1], ['3']]);
  await turn();
  t.deepEqual(thrown, [boom]);
});

test('tasks that never wait fit on the stack, in one stream, in many, and in a long chain', async (t) => {
  const options = { limiter: _.limiter({ concurrency: 1 }) };
  t.is(await _.range(0, 200_000).mapAsync(Number, options).count().toPromise(), 200_000);
  const first = _([0]).tapAsync(turn, options).toArray();
  const many = range(10_000).map((n) => _([n]).mapAsync(Number, options).toPromise());
  await first;
  t.deepEqual(await Promise.all(many), range(10_000));
  const chain = range(5000).reduce((stream) => stream.mapAsync((n) => n + 1, options), _([0, 1]));
  t.deepEqual(await chain.toArray(), [5000, 5001]);
});

test('explain names the limiter, though the source is idle too', (t) => {
  const limiter = _.limiter({ concurrency: 1 });
  const input = _<number>();
  const streams = [input.mapAsync(never, { limiter, concurrency: 8 }), _.unfold(0, never, { limiter })];
  input.write(1);
  input.write(2);
  streams.forEach(record);
  for (const stream of streams) t.regex(stream.explain(), /to get its turn from the limiter/);
});

test('wrong arguments throw at the call', (t) => {
  const calls = [
    ...[5, { concurrency: 0 }, { rate: 5 }, { rate: { per: 1 } }, { rate: { count: 1, per: 0 } }].map(
      (options) => () => _.limiter(options as never),
    ),
    () => (_.limiter().concurrency = 1.5),
    () => _.limiter().pause(NaN),
    () => _([1]).mapAsync(String, { limiter: { concurrency: 1, pause() {} } }),
  ];
  for (const call of calls) t.throws(call, { code: 'STRATH_INVALID_ARGUMENT' });
});
