// Format version 1, as docs/scaling.md gives it. What a released Strath has left in Redis must stay readable,
// so a new version adds tests here and changes none.
import { type Job, Queue, Worker } from 'bullmq';
import { until } from '../node/support';
import { codesOf, double, QUEUE, testOnRedis } from './support';

testOnRedis('a worker answers a job of version 1 that anyone has written', async (t, { client, work }) => {
  const queue = new Queue(QUEUE, { connection: client });
  await client.xadd('replies', '*', 'beat', '');
  await queue.add('batch', { version: 1, replyTo: 'replies', batch: 7, items: [1, 'nothing', 'throw'] });
  work((item) => {
    if (item === 'throw') throw new TypeError('no');
    return item === 1 ? 2 : undefined;
  });
  await until(async () => (await client.xlen('replies')) === 2);
  const [, [, [field, text = '']] = ['', []]] = await client.xrange('replies', '-', '+');
  t.is(field, 'reply');
  t.like(JSON.parse(text), {
    version: 1,
    batch: 7,
    results: [2, null, null],
    absent: [1],
    failures: [[2, { name: 'TypeError', message: 'no' }]],
  });
});

testOnRedis('a producer writes version 1, and reads the reply of any worker', async (t, { client, run }) => {
  const payloads: unknown[] = [];
  const answer = async ({ data }: Job<{ replyTo: string; batch: number }>) => {
    payloads.push({ ...data, replyTo: data.replyTo.replace(/[^:]+$/, 'ID') });
    const failures = [[2, { name: 'ValueError', message: 'no' }]];
    const reply = {
      version: 1 + data.batch,
      batch: data.batch,
      results: [2, null, null],
      absent: [1],
      failures,
      milliseconds: 1,
    };
    await client.xadd(data.replyTo, 'NOMKSTREAM', '*', 'reply', JSON.stringify(reply));
  };
  const worker = new Worker(QUEUE, answer, { connection: client });
  t.teardown(() => worker.close());
  const items = await run([1, 2, 3, 4], { batchSize: 3 });
  t.deepEqual(payloads[0], { version: 1, replyTo: 'strath:work:ID', batch: 0, items: [1, 2, 3] });
  t.like(items, [
    2,
    undefined,
    { name: 'ValueError', message: 'no' },
    { code: 'STRATH_JOB_FAILED', value: 4 },
  ]);
  t.regex((items[3] as Error).message, /reply is not of format version 1/);
});

testOnRedis(
  'a worker refuses a version that it does not know, and the producer hears why',
  async (t, bench) => {
    const queue = new Queue(QUEUE, { connection: bench.client });
    const results = bench.run([1, 2, 3], { batchSize: 1 });
    await until(async () => (await queue.getWaitingCount()) === 3);
    const [newer, broken] = (await queue.getWaiting()) as [Job<object>, Job<object>];
    await newer.updateData({ ...newer.data, version: 2 });
    await broken.updateData({ version: 1 });
    bench.work(double);
    const items = await results;
    t.deepEqual(codesOf(items), ['STRATH_JOB_FAILED', 'STRATH_JOB_FAILED', 6]);
    t.regex((items[0] as Error).message, /this worker knows format version 1, and the job has 2/);
    t.regex((items[1] as Error).message, /needs replyTo, batch and items/);
    t.deepEqual(await bench.leftovers(), []);
  },
);
