import test from 'ava';
import { _, boom, coded, fail, itemsOf, never, record, resource, streamOf } from '../support';
import { sleep, useExactClock, watchedTask } from '../support/pacing';

const key = (word: string) => word.charAt(0);

test.serial('values of one key run in turn, and other keys beside them', async (t) => {
  const clock = useExactClock(t);
  const { task, log } = watchedTask(10);
  const items = record(_(['a1', 'a2', 'b1', 'b2']).mapAsync(task, { key, concurrency: 4 }));
  await clock.runAllAsync();
  t.deepEqual(log.starts, ['a1@0', 'b1@0', 'a2@10', 'b2@10']);
  t.deepEqual(items, ['a1', 'a2', 'b1', 'b2', _.nil]);
});

test.serial('out of order, a burst of one key holds no other up', async (t) => {
  const clock = useExactClock(t);
  const { task, log } = watchedTask(10);
  const done = _(['a1', 'a2', 'a3', 'b1', 'c1']).forEach(task, { key, concurrency: 2 });
  await clock.runAllAsync();
  await done;
  t.deepEqual(log.starts, ['a1@0', 'b1@0', 'a2@10', 'c1@10', 'a3@20']);
});

test.serial('a reader that asks again at once does not push keys past the concurrency', async (t) => {
  const clock = useExactClock(t);
  const { task, log } = watchedTask(10);
  const stream = _(['a1', 'a2', 'b1', 'c1', 'd1']).mapAsync(task, { key, concurrency: 2, ordered: false });
  const pullAll = (): void => stream.pull((_error, value) => value === _.nil || pullAll());
  pullAll();
  await clock.runAllAsync();
  t.deepEqual([log.mostRunning, log.starts.length], [2, 5]);
});

test('one busy key stops the reading at the read-ahead', (t) => {
  const readsWith = (options: _.AsyncOptions<number>) => {
    const { stream, state } = resource();
    record(stream.take(5000).mapAsync(never, { key: () => 'same', ...options }));
    return state.reads;
  };
  t.is(readsWith({ concurrency: 3 }), 3);
  t.is(readsWith({ concurrency: 3, ordered: false }), 48);
  t.is(readsWith({ concurrency: 3, ordered: false, readAhead: 5 }), 5);
  t.is(readsWith({ concurrency: 3, readAhead: 7 }), 7);
  t.is(readsWith({ concurrency: 3, readAhead: Infinity }), 5000);
  t.is(readsWith({ limiter: _.limiter({ concurrency: 2 }), ordered: false }), 32);
  t.is(readsWith({ limiter: _.limiter({ rate: { count: 5, per: 10 } }) }), 1025);
  t.is(readsWith({ concurrency: Infinity, ordered: false }), 1025);
});

test.serial('a key is held through its retries, and goes on after a failure', async (t) => {
  const clock = useExactClock(t);
  const starts: string[] = [];
  const task = (word: string) => (starts.push(`${word}@${Date.now()}`), word === 'a1' ? fail() : word);
  const options = { key, concurrency: 2, ordered: false, retry: { attempts: 2, delay: 10 } };
  const items = record(_(['a1', 'a2', 'b1']).mapAsync(task, options));
  await clock.runAllAsync();
  t.deepEqual(starts, ['a1@0', 'b1@0', 'a1@10', 'a2@10']);
  t.deepEqual(items, ['b1', boom, 'a2', _.nil]);
});

test('a consumer that stops at an error keeps the next value of that key from starting', async (t) => {
  const started: string[] = [];
  const task = async (word: string) => (started.push(word), Promise.reject(boom));
  await t.throwsAsync(_(['a1', 'a2']).forEach(task, { key, concurrency: 2 }), { is: boom });
  t.deepEqual(started, ['a1']);
});

test('a value with no key, and an error from upstream, each keep their place', async (t) => {
  const rows = streamOf({ id: 1 }, null as never, boom, { id: 1 });
  const items = await itemsOf(rows.mapAsync(async ({ id }) => id, { key: 'id', concurrency: 4 }));
  t.deepEqual(coded(items), [1, 'BAD_ITEM', boom, 1]);
});

test('keys are compared as a Map does', (t) => {
  const started: unknown[] = [];
  const options = { key: (value: unknown) => value, concurrency: 9 };
  record(_([NaN, NaN, 1, '1', undefined, undefined]).tapAsync((n) => (started.push(n), never()), options));
  t.deepEqual(started, [NaN, 1, '1', undefined]);
});

test('a key function that destroys the stream starts no task', (t) => {
  const stream: _.Stream<unknown> = _([1]).mapAsync(() => t.fail(), { key: () => stream.destroy() });
  t.deepEqual(record(stream), [_.nil]);
});

test('a long line of tasks that never wait fits on the stack', async (t) => {
  const options = { key: () => 0, concurrency: 2, readAhead: Infinity, ordered: false };
  for (const limiter of [undefined, _.limiter({ concurrency: 1 })]) {
    const results = _.range(0, 100_000).mapAsync((n) => (n === 0 ? sleep(1) : n), { ...options, limiter });
    t.is(await results.count().toPromise(), 100_000);
  }
});

test('explain counts the values that wait for their key, though the source is idle too', (t) => {
  const input = _<string>();
  const stream = input.mapAsync(never, { key, concurrency: 8 });
  record(stream);
  for (const word of ['a1', 'a2', 'a3']) input.write(word);
  t.regex(stream.explain(), /waiting for mapAsync\S* to finish a task \(values that wait for their key: 2\)/);
});

test('a wrong key or read-ahead throws at the call, and leaves the source unread', (t) => {
  const source = _([1]);
  for (const options of [{ key: {} }, { key: null }, { key: 'id', readAhead: 0 }])
    t.throws(() => source.mapAsync(String, options as never), { code: 'STRATH_INVALID_ARGUMENT' });
  t.deepEqual(source.toArraySync(), [1]);
});

test.serial('explain counts only the values that still wait for their key', async (t) => {
  const clock = useExactClock(t);
  const stream = _(['a1', 'a2', 'a3']).mapAsync(watchedTask(10).task, { key, concurrency: 4 });
  record(stream);
  await clock.tickAsync(15);
  t.regex(stream.explain(), /wait for their key: 1\)/);
});
