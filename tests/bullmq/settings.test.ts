// Users, databases, prefixes and sizes, as real servers have them.
import { Queue, Worker } from 'bullmq';
import { until } from '../node/support';
import { _, catchWarnings, itemsOf, range } from '../support';
import { codesOf, double, QUEUE, testOnRedis } from './support';

testOnRedis('both ends work for a user without INFO or other dangerous commands', async (t, bench) => {
  const connection = await bench.user('~*', '+@all', '-@dangerous');
  const warnings = catchWarnings(t);
  await bench.work(double, { connection, onError: (error) => warnings.push(error) }).ready;
  t.deepEqual(await bench.run([1, 2], { connection }), [2, 4]);
  t.deepEqual([warnings, await bench.leftovers()], [[], []]);
});

testOnRedis('a worker refuses a Redis that is too old to take its replies', async (t, bench) => {
  const proxy = await bench.proxy();
  proxy.editReply = (chunk) =>
    Buffer.from(
      String(chunk).replace(/(?<=redis_version:)\d+\.\d+/, (version) => '6.0'.padEnd(version.length, '0')),
    );
  await t.throwsAsync(bench.work(double, { connection: proxy.url }).ready, {
    code: 'STRATH_OLD_PEER',
    message: /^serve needs Redis 6.2.0 or newer, and the one at 127.0.0.1:\d+ is 6.0/,
  });
});

testOnRedis(
  'a database that Redis lacks is an error at both ends, and no other is used',
  async (t, bench) => {
    const connection = `${bench.connection}/99`;
    const errors = [
      ...(await bench.run([1], { connection })),
      await t.throwsAsync(bench.work(double, { connection }).ready),
    ];
    t.deepEqual(codesOf(errors), ['STRATH_REDIS_UNREACHABLE', 'STRATH_REDIS_UNREACHABLE']);
    for (const error of errors) t.regex(String(error), /DB index is out of range/);
    t.deepEqual(await bench.client.keys('*'), []);
    bench.work(double, { connection: `${bench.connection}/3` });
    t.deepEqual(await bench.run([1], { connection: `${bench.connection}/3` }), [2]);
    t.deepEqual(await bench.client.keys('*'), []);
  },
);

testOnRedis('queues of one name stay apart by prefix, in the options or the connection', async (t, bench) => {
  bench.work(() => 'none');
  bench.work(() => 'live', { prefix: 'live' });
  bench.work(() => 'staging', { connection: { url: bench.connection, prefix: 'staging' } });
  for (const prefix of [undefined, 'live', 'staging'])
    t.deepEqual(new Set(await bench.run(range(30), { prefix, batchSize: 1 })), new Set([prefix ?? 'none']));
});

testOnRedis('with a prefix every key is under it, and without one the error says so', async (t, bench) => {
  const connection = await bench.user('~bull:*', '+@all');
  const [error, ...rest] = await bench.run([1, 2], { connection });
  t.regex(String(error), /NOPERM.*Set `prefix`/);
  t.deepEqual([rest, await bench.leftovers()], [[], []]);
  bench.work(double, { connection });
  t.deepEqual(await bench.run([1, 2], { connection, prefix: 'bull' }), [2, 4]);
  t.deepEqual(await bench.leftovers(), []);
});

testOnRedis('a setting that cannot be used, or is misspelt, is a warning', async (t, bench) => {
  const warnings: string[] = [];
  process.on('warning', ({ message }) => warnings.push(message));
  bench.step({ prefix: 1 as never, connection: { url: `${bench.connection}/cache`, socketTimeout: 0 } });
  bench.work(double, { keyPrefix: 'live' } as never);
  await until(() => warnings.length >= 4);
  t.like(warnings, [
    "distribute: the path of the connection's URL is not the number of a database.",
    'distribute: socketTimeout is not a number above 0, and is ignored.',
    'distribute: prefix is not a string with something in it, and is ignored.',
    'serve has no option "keyPrefix", and ignores it. The nearest known option is "prefix".',
  ]);
});

testOnRedis('an item or a result that is reused is copied each time', async (t, bench) => {
  const [scratch, answer] = [{ n: 0 }, { doubled: [0] }];
  bench.work(({ n }: typeof scratch) => (answer.doubled.fill(n * 2), answer));
  const source = _(range(2000)).map((n) => Object.assign(scratch, { n }));
  t.deepEqual(
    await source.through(bench.step()).toArray(),
    range(2000).map((n) => ({ doubled: [n * 2] })),
  );
});

/** Enough small items for batches to reach their largest. */
const SMALL_COUNT = 60_000;
const LITTLE_MEMORY = ['--maxmemory', '30mb'];

testOnRedis(
  'batches shrink at once when small items give way to large ones',
  async (t, bench) => {
    const large = 'x'.repeat(20_000);
    const items = [...range(SMALL_COUNT).map(() => ''), ...range(2500).map(() => large)];
    bench.work((text: string) => text.length);
    t.deepEqual(
      await bench.run(items),
      items.map(({ length }) => length),
    );
  },
  LITTLE_MEMORY,
);

testOnRedis(
  'batches are cut short when small results give way to large ones, and no item runs twice',
  async (t, bench) => {
    let calls = 0;
    bench.work((n: number) => (calls++, [n, 'x'.repeat(n < SMALL_COUNT ? 0 : 20_000)]));
    const input = range(SMALL_COUNT + 2500);
    const results = _(input).through(bench.step({ attempts: 2 })) as _.Stream<[number]>;
    t.deepEqual(await itemsOf(results.map(([n]) => n)), input);
    t.is(calls, input.length);
  },
  LITTLE_MEMORY,
);

for (const [ending, code] of Object.entries({
  'exits just after cancelling': 'await results.take(1).toArray(); process.exit();',
  throws: "results.each(() => setImmediate(() => { throw new Error('on purpose'); }));",
  'is sent SIGTERM': "results.take(2).each(() => process.kill(process.pid, 'SIGTERM'));",
})) {
  testOnRedis(`a producer that ${ending} takes its waiting jobs with it`, async (t, bench) => {
    const { exited } = bench.start(`(async () => {
      const step = require('strath/bullmq').distribute('work', { connection: process.argv[1], batchSize: 1 });
      const results = require('strath').range(0, 100).through(step);
      ${code}
    })();`);
    await until(async () => (await bench.client.llen(`bull:${QUEUE}:wait`)) === 32);
    const seen: number[] = [];
    const server = bench.work((n: number) => (seen.push(n) === 1 ? n : exited));
    await exited;
    await until(async () => (await bench.client.keys('strath:*')).length === 0);
    t.is(await bench.client.llen(`bull:${QUEUE}:wait`), 0);
    await server.close();
    t.true(seen.length <= 2);
    t.deepEqual(
      (await bench.leftovers()).filter((key) => key !== 'events'),
      [],
    );
  });
}

testOnRedis('a paused queue gives up its jobs too', async (t, bench) => {
  await new Queue(QUEUE, { connection: bench.client }).pause();
  const results = _([1, 2]).through(bench.step()).resume();
  await until(async () => (await bench.client.keys(`bull:${QUEUE}:*-[01]`)).length === 2);
  results.destroy();
  await until(async () => (await bench.leftovers()).length === 0);
  t.pass();
});

testOnRedis(
  'a lockDuration or connectTimeout that is too long for a timer overflows none',
  async (t, bench) => {
    const warnings: string[] = [];
    const note = ({ name }: Error) => warnings.push(name);
    process.on('warning', note);
    t.teardown(() => void process.off('warning', note));
    const connection = { url: bench.connection, connectTimeout: 2 ** 40 };
    await bench.work(double, { connection, lockDuration: 2 ** 40 }).ready;
    t.deepEqual(await bench.run([1], { connection }), [2]);
    t.deepEqual(warnings, []);
  },
);

testOnRedis('a worker of another kind on the queue gives errors, not an endless run', async (t, bench) => {
  const reply = async ({ data }: { data: { replyTo: string; batch: number } }) => {
    const text = data.batch === 0 ? 'done' : JSON.stringify({ version: 1, batch: 1, results: [1] });
    await bench.client.xadd(data.replyTo, '*', 'reply', text);
  };
  const stranger = new Worker(QUEUE, reply, { connection: bench.client });
  t.teardown(() => stranger.close());
  const items = await bench.run([1, 2]);
  t.deepEqual(codesOf(items), ['STRATH_JOB_FAILED', 'STRATH_JOB_FAILED']);
  t.regex(
    items.join('\n'),
    /evicting keys.*a worker of another kind on this queue.*\n.*reply is not of format version 1/,
  );
});
