import { setTimeout as sleep } from 'node:timers/promises';
import test from 'ava';
import { distribute, serve } from '../../source/bullmq';
import { until } from '../node/support';
import { originsOf } from '../offload/origins';
import { _, boom, fail, itemsOf, range, record, streamOf } from '../support';
import { brokenLaws, subject } from '../laws/kit/law-kit';
import { codesOf, double, QUEUE, testOnRedis } from './support';

testOnRedis('results keep their order across workers, and nothing stays in Redis', async (t, bench) => {
  const seen = [0, 0];
  for (const worker of [0, 1]) {
    await bench.work(async (n: number) => {
      seen[worker] = n;
      if (n % 500 === 0) await sleep(10);
      return double(n);
    }).ready;
  }
  t.deepEqual(await bench.run(range(5000), { batchSize: 100 }), range(5000).map(double));
  t.true(seen.every((n) => n > 0));
  t.deepEqual(await bench.leftovers(), []);
});

testOnRedis('distribute keeps the laws', async (t, { step, work }) => {
  work(double);
  const use = subject({
    build: (s) => s.through(step()),
    output: [2, 4, 6, 8, 10, 12],
    isReal: true,
    readsAhead: true,
  });
  t.deepEqual(await brokenLaws(use), []);
});

testOnRedis('unordered, a slow batch holds up no other', async (t, { step, work }) => {
  const results = record(_([0, 1, 2]).through(step({ ordered: false, batchSize: 1 })));
  work((n: number) => (n === 0 ? until(() => results.length === 2).then(() => n) : n), { concurrency: 2 });
  await until(() => results.includes(_.nil));
  t.deepEqual(results, [1, 2, 0, _.nil]);
});

testOnRedis('a slow consumer bounds what is sent, and cancelling clears it', async (t, bench) => {
  let [read, mapped] = [0, 0];
  const server = bench.work(() => ++mapped);
  const results = _.repeatedly(() => read++).through(bench.step({ batchSize: 10, maxInFlight: 3 }));
  results.pull(() => {});
  await until(() => mapped >= 30);
  await sleep(100);
  t.deepEqual({ read, mapped }, { read: 40, mapped: 30 });
  await server.close();
  results.destroy();
  await until(async () => (await bench.leftovers()).length === 0);
});

testOnRedis('two pipelines share a queue, and see only their own results', async (t, bench) => {
  bench.work(double, { concurrency: 3 });
  const inputs = [range(2000), range(2000).map((n) => -1 - n)];
  const outputs = await Promise.all(inputs.map((input) => bench.run(input, { batchSize: 50 })));
  t.deepEqual(
    outputs,
    inputs.map((input) => input.map(double)),
  );
  t.deepEqual(await bench.leftovers(), []);
});

testOnRedis('with no worker it waits, says so, and leaves only keys that expire', async (t, bench) => {
  const results = _(range(6)).through(bench.step({ batchSize: 2 }));
  record(results);
  await until(async () => (await bench.client.llen(`bull:${QUEUE}:wait`)) === 3);
  t.regex(results.explain(), /waiting for distribute to hear from a worker of the queue "work"/);
  const own = (await bench.leftovers()).filter((key) => key !== 'events' && !key.endsWith(':wait'));
  t.is(own.length, 4);
  await until(async () =>
    (await Promise.all(own.map((key) => bench.client.pttl(key)))).every((left) => left > 0),
  );
  results.destroy();
  await until(async () => (await bench.leftovers()).length === 0);
});

testOnRedis("a worker passes over a crashed producer's expired jobs", async (t, bench) => {
  await bench.client.lpush(`bull:${QUEUE}:wait`, 'expired-0');
  bench.work(double);
  t.deepEqual(await bench.run([1]), [2]);
  t.deepEqual(await bench.leftovers(), []);
});

testOnRedis('with a timeout, each item that no worker takes is an error', async (t, bench) => {
  const items = await bench.run([1, 2], { timeout: 50 });
  t.like(items, [
    { code: 'STRATH_TIMEOUT', name: 'TimeoutError', value: 1 },
    { code: 'STRATH_TIMEOUT', value: 2 },
  ]);
  t.deepEqual(await bench.leftovers(), []);
});

testOnRedis('a throw, and what JSON would change, is one error in its place', async (t, { step, work }) => {
  work((item) => {
    if (item === 'throw') throw new RangeError('too far');
    return item === 'map' ? new Map() : item === 'nothing' ? undefined : item;
  });
  const source = streamOf<unknown>(1, 'throw', { at: new Date() }, boom, 'map', 'nothing', null);
  const items = await itemsOf(source.through(step({ batchSize: 10 })));
  t.deepEqual(codesOf(items), [
    1,
    undefined,
    'STRATH_NOT_JSON',
    undefined,
    'STRATH_NOT_JSON',
    undefined,
    null,
  ]);
  t.like(items, [
    1,
    { name: 'RangeError', message: 'too far' },
    { message: 'distribute: item.at is an instance of Date, which JSON cannot carry' },
  ]);
  t.is(items[3], boom);
  t.is(items[5], undefined);
});

testOnRedis('further attempts are spent on the items that failed', async (t, { run, work }) => {
  const calls: number[] = [];
  work(({ needs }: { needs: number }) => {
    calls.push(needs);
    if (calls.filter((other) => other === needs).length < needs) throw new Error('not yet');
    return needs === 2 ? undefined : needs;
  });
  const items = await run(
    [1, 2, 3, 4].map((needs) => ({ needs })),
    { attempts: 3, batchSize: 4 },
  );
  t.like(items, [1, undefined, 3, { message: 'not yet' }]);
  t.deepEqual(calls, [1, 2, 3, 4, 2, 3, 4, 3, 4]);
});

testOnRedis('an error says which value caused it, and after how many attempts', async (t, { step, work }) => {
  work((n: number) => (n === 2 ? fail() : n));
  const source = _([0, 1, 2, NaN]).map((n) => (n === 0 ? fail() : n));
  t.like(await originsOf(source.through(step({ attempts: 3, batchSize: 4 }))), [
    { value: 0, stage: 'map' },
    { value: 2, stage: 'distribute', attempts: 3 },
    { value: NaN, stage: 'distribute' },
  ]);
});

testOnRedis('a loop that is left settles once its jobs have gone', async (t, bench) => {
  const server = bench.work((n: number) => (void server.close(), n));
  for await (const first of _(range(100)).through(bench.step({ batchSize: 1 }))) {
    t.is(first, 0);
    await server.close();
    break;
  }
  t.deepEqual(await bench.leftovers(), []);
});

testOnRedis('a connection is a URL, options or a client, which is left alone', async (t, bench) => {
  bench.work(double, { connection: bench.client });
  for (const connection of [
    { host: '127.0.0.1', port: bench.redis.port },
    { url: bench.connection },
    bench.client,
  ])
    t.deepEqual(await bench.run([1], { connection }), [2]);
  t.is(bench.client.status, 'wait');
});

testOnRedis('closing a worker finishes the batch in hand', async (t, { run, work }) => {
  let closed: Promise<void> | undefined;
  const server = work(async (n: number) => {
    closed = server.close();
    return sleep(120, n);
  });
  t.deepEqual(await run([1, 2], { batchSize: 2 }), [1, 2]);
  await closed;
});

testOnRedis('a worker may be closed while any reply of its start is on its way', async (t, bench) => {
  for (let closesAt = 1; closesAt <= 8; closesAt++) {
    const proxy = await bench.proxy();
    const server = bench.work(double, { connection: proxy.url });
    let replies = 0;
    await new Promise((resolve) => {
      proxy.editReply = (chunk) => (++replies === closesAt && resolve(server.close()), chunk);
    });
    await t.notThrowsAsync(server.ready);
  }
});

testOnRedis('a worker may be closed before it is ready', async (t, { work }) => {
  const server = work(double);
  await t.notThrowsAsync(Promise.all([server.close(), server.ready]));
});

test('wrong arguments throw at the call, with no password', (t) => {
  const connection = 'redis://127.0.0.1:1';
  const calls: [() => unknown, RegExp][] = [
    [() => distribute('a:b', { connection }), /queue must be a name with no colon/],
    [
      () => distribute('q', 'redis://me:secret@127.0.0.1' as never),
      /options must be an object, got "redis:\/\/…@127/,
    ],
    [() => distribute('q', {} as never), /connection must be/],
    [
      () => distribute('q', { connection: 'http://:secret@127.0.0.1' }),
      /redis:\/\/… or rediss:\/\/…, got "http:\/\/…@/,
    ],
    [() => distribute('q', { connection: { port: 1, keyPrefix: 'x' } }), /keyPrefix/],
    [() => distribute('q', { connection, maxInFlight: Infinity }), /maxInFlight/],
    [() => distribute('q', { connection, attempts: 0 }), /attempts/],
    [() => distribute('q', { connection, timeout: -1 }), /timeout/],
    [() => serve('q', undefined as never, { connection }), /transform must be a function/],
    [() => serve('q', double, { connection, lockDuration: 0 }), /lockDuration/],
  ];
  for (const [call, message] of calls) t.throws(call, { code: 'STRATH_INVALID_ARGUMENT', message });
});
