import { once } from 'node:events';
import { type AddressInfo, createServer, type Socket } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { inspect } from 'node:util';
import test from 'ava';
import { distribute, serve } from '../../source/bullmq';
import { until } from '../node/support';
import { _, itemsOf, range, record } from '../support';
import { freePort } from '../support/servers';
import { codesOf, double, doublingThrough, QUEUE, testOnRedis } from './support';

const INPUT = range(600);
const OUTPUT = INPUT.map(double);
const SMALL = { batchSize: 10, maxInFlight: 8 };

testOnRedis('nothing is lost or doubled when a worker is killed in mid-batch', async (t, bench) => {
  const { child, isStuck } = bench.spawnWorker(105);
  const results = bench.run(INPUT, SMALL);
  await isStuck;
  child.kill('SIGKILL');
  bench.work(double, { lockDuration: 500 });
  t.deepEqual(await results, OUTPUT);
  t.deepEqual(await bench.leftovers(), []);
});

testOnRedis(
  'nothing is lost or doubled when Redis restarts with its append-only file',
  async (t, { leftovers, redis, run, work }) => {
    work(
      doublingThrough([105, 333], () => redis.crash().then(() => redis.restart())),
      { lockDuration: 1000 },
    );
    t.deepEqual(await run(INPUT, SMALL), OUTPUT);
    t.deepEqual(await leftovers(), []);
  },
  ['--appendonly', 'yes', '--appendfsync', 'always'],
);

testOnRedis('nothing is lost or doubled when Redis restarts empty', async (t, { redis, run, work }) => {
  work(
    doublingThrough([105], () => redis.crash().then(() => redis.restart())),
    { lockDuration: 1000 },
  );
  t.deepEqual(await run(INPUT, SMALL), OUTPUT);
});

testOnRedis(
  'nothing is lost or doubled when connections drop',
  async (t, { client, leftovers, run, work }) => {
    work(
      doublingThrough([5, 105, 333, 599], () => client.call('CLIENT', 'KILL', 'TYPE', 'normal')),
      { lockDuration: 1000 },
    );
    t.deepEqual(await run(INPUT, SMALL), OUTPUT);
    t.deepEqual(await leftovers(), []);
  },
);

testOnRedis(
  'nothing is lost or doubled when completion events are trimmed',
  async (t, { client, run, work }) => {
    work(doublingThrough(INPUT, () => client.xtrim(`bull:${QUEUE}:events`, 'MAXLEN', 0)));
    t.deepEqual(await run(INPUT, SMALL), OUTPUT);
  },
);

testOnRedis('a batch that is mapped twice comes once', async (t, { client, run, work }) => {
  let calls = 0;
  const answered = doublingThrough([15], async () => {
    // Without its lock, the job counts as stalled and goes to the worker's other slot.
    await client.del(await client.keys(`bull:${QUEUE}:*-1:lock`));
    await until(() => calls >= 46);
  });
  work((n: number) => (calls++, answered(n)), { concurrency: 2, lockDuration: 200 });
  const results = await run(range(40), SMALL);
  t.deepEqual(results, range(40).map(double));
  t.true(calls > 40);
});

testOnRedis(
  'a Redis that stays away ends the stream with one error, and a worker says so',
  async (t, bench) => {
    const troubles: Error[] = [];
    const connection = { url: bench.connection, connectTimeout: 500 };
    bench.work(
      doublingThrough([10], () => until(() => items.length === 10).then(() => bench.redis.crash())),
      {
        connection,
        onError: (error) => troubles.push(error),
      },
    );
    const results = _(INPUT).through(bench.step({ ...SMALL, connection }));
    const items = record(results);
    await until(() => results.explain().includes('to reach Redis at 127.0.0.1'));
    await until(() => items.includes(_.nil) && troubles.length > 0);
    t.deepEqual(codesOf(items), [...OUTPUT.slice(0, 10), 'STRATH_REDIS_UNREACHABLE', _.nil]);
    t.like(troubles[0], { code: 'STRATH_REDIS_FAILED' });
  },
);

testOnRedis('a worker that may not reply fails the batch, rather than map it for ever', async (t, bench) => {
  bench.work(double, { connection: await bench.user('~bull:*', '+@all') });
  const [error] = await bench.run([1]);
  t.regex((error as Error).message, /batch 0 failed: NOPERM/);
});

testOnRedis(
  'a wrong password is an error that does not show it',
  async (t, { redis, run }) => {
    const items = await run([1], { connection: `redis://:hunter2@127.0.0.1:${redis.port}` });
    t.deepEqual(codesOf(items), ['STRATH_REDIS_UNREACHABLE']);
    t.regex(inspect(items), /WRONGPASS/);
    t.notRegex(inspect(items, { depth: null }), /hunter2/);
  },
  ['--requirepass', 'right'],
);

test('a Redis that refuses the connection is a clear error at both ends, with no password', async (t) => {
  const port = await freePort();
  const connection = `redis://me:hunter2@127.0.0.1:${port}`;
  const errors = [
    ...(await itemsOf(_([1, 2]).through(distribute(QUEUE, { connection })))),
    await t.throwsAsync(serve(QUEUE, double, { connection }).ready),
  ];
  t.deepEqual(codesOf(errors), ['STRATH_REDIS_UNREACHABLE', 'STRATH_REDIS_UNREACHABLE']);
  t.regex(inspect(errors), new RegExp(`cannot reach Redis at 127.0.0.1:${port}: connect ECONNREFUSED`));
  t.notRegex(inspect(errors, { depth: null }), /hunter2/);
});

test('a server that never answers is an error after connectTimeout', async (t) => {
  const sockets: Socket[] = [];
  const silent = createServer((socket) => sockets.push(socket.resume().on('error', () => {}))).listen(
    0,
    '127.0.0.1',
  );
  await once(silent, 'listening');
  t.teardown(() => void silent.close());
  const connection = { host: '127.0.0.1', port: (silent.address() as AddressInfo).port, connectTimeout: 300 };
  await t.throwsAsync(_([1]).through(distribute(QUEUE, { connection })).toArray(), {
    message: /no answer within the connectTimeout of 300 ms/,
  });
  while (!sockets.every(({ destroyed }) => destroyed)) await sleep(5);
});
