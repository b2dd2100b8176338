// Trouble that passes, which neither end may take for final, and trouble that stays, which neither may spin on.
import { setTimeout as sleep } from 'node:timers/promises';
import test from 'ava';
import type { Redis } from 'ioredis';
import { remedyFor } from '../../source/bullmq/refusals';
import { until } from '../node/support';
import { _, range, record } from '../support';
import { startRedis } from '../support/redis';
import { freePort } from '../support/servers';
import { type Bench, codesOf, double, doublingThrough, QUEUE, testOnRedis } from './support';

const INPUT = range(600);
const OUTPUT = INPUT.map(double);
const SMALL = { batchSize: 10, maxInFlight: 8 };
/** So long that a test hangs if it ever has to wait for a lock to run out. */
const PATIENT = { lockDuration: 3_600_000 };

type Refusal = (client: Redis) => Promise<() => Promise<unknown>>;

const setting = (name: string, value: string): Refusal => {
  return (client) => client.config('SET', name, value).then(() => () => client.config('SET', name, '0'));
};

/** Each makes Redis refuse writes, and gives what undoes that. */
const REFUSALS: Record<string, Refusal> = {
  'is a replica': async (client) => {
    await client.call('REPLICAOF', '127.0.0.1', await freePort());
    return () => client.call('REPLICAOF', 'NO', 'ONE');
  },
  'is out of memory': setting('maxmemory', '1'),
  'lacks replicas': setting('min-replicas-to-write', '1'),
};

/** How many commands Redis has run or refused. */
async function commandCount({ client }: Bench): Promise<number> {
  const counts = (await client.info('commandstats')).matchAll(/[:,](?:rejected_)?calls=(\d+)/g);
  return [...counts].reduce((sum, [, count]) => sum + Number(count), 0);
}

for (const [state, refuse] of Object.entries(REFUSALS)) {
  testOnRedis(`nothing is lost or doubled when Redis ${state} for half a second`, async (t, bench) => {
    const mishap = async () => void sleep(500, await refuse(bench.client)).then((undo) => undo());
    bench.work(doublingThrough([105], mishap), PATIENT);
    t.deepEqual(await bench.run(INPUT, SMALL), OUTPUT);
    t.deepEqual(await bench.leftovers(), []);
  });

  testOnRedis(`while Redis ${state}, a worker says so and pauses, and then goes on`, async (t, bench) => {
    const troubles: Error[] = [];
    const results = bench.run([1, 2]);
    await until(async () => (await bench.client.llen(`bull:${QUEUE}:wait`)) === 2);
    const undo = await refuse(bench.client);
    const connection = { url: bench.connection, connectTimeout: 1000 };
    await bench.work(double, { ...PATIENT, connection, onError: (error) => troubles.push(error) }).ready;
    const before = await commandCount(bench);
    await sleep(1500);
    await until(() => troubles.length > 0);
    const commands = (await commandCount(bench)) - before;
    await undo();
    t.deepEqual(await results, [2, 4]);
    t.true(commands < 600, `${commands} commands`);
    t.true(troubles.length < 10, troubles.join('\n'));
    t.like(troubles[0], { code: 'STRATH_REDIS_FAILED' });
  });
}

testOnRedis(
  'a refusal that lasts ends the stream with its reason',
  async (t, { client, connection, run }) => {
    await client.config('SET', 'maxmemory', '1');
    const [error, ...rest] = await run([1, 2], { connection: { url: connection, connectTimeout: 1000 } });
    t.regex((error as Error).message, /^distribute: Redis at 127.0.0.1:\d+: .*OOM/);
    t.deepEqual(codesOf([error, ...rest]), ['STRATH_REDIS_FAILED']);
  },
);

testOnRedis('a worker that may touch no key says so once, and pauses', async (t, bench) => {
  const troubles: string[] = [];
  const connection = await bench.user('~other:*', '+@all');
  await bench.work(double, { connection, onError: ({ message }) => troubles.push(message) }).ready;
  const before = await commandCount(bench);
  await sleep(1000);
  await until(() => troubles.length > 0);
  t.true((await commandCount(bench)) - before < 100);
  t.deepEqual(troubles, [...new Set(troubles)]);
  t.regex(troubles.join(), /NOPERM.*Set `prefix` at both ends/);
});

testOnRedis('both ends follow the name of the primary to another server', async (t, bench) => {
  const [proxy, other] = [await bench.proxy(), await startRedis()];
  t.teardown(() => other.stop());
  const failOver = async () => {
    // The old primary keeps its connections, and the new one has none of the data.
    await bench.client.call('REPLICAOF', '127.0.0.1', other.port);
    proxy.target = other.port;
  };
  bench.work(doublingThrough([105], failOver), { ...PATIENT, connection: proxy.url });
  t.deepEqual(await bench.run(INPUT, { ...SMALL, connection: proxy.url }), OUTPUT);
});

testOnRedis('a connection may be cut between two replies of a pipeline', async (t, bench) => {
  const proxy = await bench.proxy();
  let cuts = 0;
  proxy.editReply = (chunk) => {
    const place = chunk.indexOf(':1\r\n:1\r\n');
    return place >= 0 && ++cuts <= 3 ? chunk.subarray(0, place + 4) : chunk;
  };
  const results = bench.run(INPUT, { ...SMALL, connection: proxy.url });
  await until(() => cuts >= 3);
  bench.work(double);
  t.deepEqual(await results, OUTPUT);
});

testOnRedis('connections that go silent are replaced, and the worker says so', async (t, bench) => {
  const proxy = await bench.proxy();
  const troubles: unknown[] = [];
  const connection = { url: proxy.url, socketTimeout: 500 };
  const silence = async () => proxy.silence();
  bench.work(doublingThrough([105], silence), {
    connection,
    lockDuration: 1000,
    onError: (error) => troubles.push(error),
  });
  t.deepEqual(await bench.run(INPUT, { ...SMALL, connection }), OUTPUT);
  t.true(codesOf(troubles).includes('STRATH_REDIS_UNREACHABLE'));
});

testOnRedis('an idle worker whose connections go silent comes back', async (t, bench) => {
  const proxy = await bench.proxy();
  bench.work(double, { connection: { url: proxy.url, connectTimeout: 2000 } });
  t.deepEqual(await bench.run([1]), [2]);
  proxy.silence();
  t.deepEqual(await bench.run([2]), [4]);
});

testOnRedis(
  'a worker closes while Redis is down, and leaves nothing that keeps a process alive',
  async (t, bench) => {
    const program = `const server = require('strath/bullmq').serve('work', (n) => n, {
      connection: process.argv[1],
      onError: () => setTimeout(() => server.close().then(() => console.log('closed')), 100),
    });
    server.ready.then(() => console.log('ready'));`;
    const { output, exited } = bench.start(program);
    await until(() => output.includes('ready'));
    await bench.redis.crash();
    t.deepEqual(await exited, [0, null]);
    t.true(output.includes('closed'));
  },
);

testOnRedis("a source may idle for longer than the connection's time-outs", async (t, bench) => {
  bench.work(double);
  const input = _<number>();
  const connection = { url: bench.connection, blockingTimeout: 50, commandTimeout: 50, stringNumbers: true };
  const items = record(input.through(bench.step({ connection })));
  input.write(1);
  await until(() => items.length > 0);
  await sleep(1300);
  input.end(2);
  await until(() => items.includes(_.nil));
  t.deepEqual(items, [2, 4, _.nil]);
});

test("Redis's errors are sorted by their codes, also from within a script", (t) => {
  const remedies = {
    "READONLY You can't write against a read only replica.": 'reconnect',
    "ERR Error running script (call to f_1): @user_script:9: @user_script: 9: -READONLY You can't write":
      'reconnect',
    'LOADING Redis is loading the dataset in memory': 'wait',
    'BUSY Redis is busy running a script.': 'wait',
    'ERR max number of clients reached': 'wait',
    'BUSYKEY Target key name already exists.': 'none',
    'WRONGTYPE Operation against a key holding the wrong kind of value': 'none',
    "NOPERM this user has no permissions to access the 'OOM' key": 'none',
  };
  for (const [message, remedy] of Object.entries(remedies))
    t.is(remedyFor(new Error(message)), remedy as never);
});
