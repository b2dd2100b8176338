const { fork } = require('node:child_process');
const { once } = require('node:events');
const { add, numbers } = require('../harness/inputs');

const [BATCH, IN_FLIGHT] = [1000, 32];

/** Batches of 1,000, as many in flight as Strath has, with each result taken from its completion event. */
async function byHand({ url, items }) {
  const { Queue, QueueEvents } = require('bullmq');
  const connection = { url };
  const queue = new Queue('by-hand', { connection });
  // Without a place to start from, it could miss the first events.
  const events = new QueueEvents('by-hand', { connection, lastEventId: `${Date.now()}-0` });
  await events.waitUntilReady();
  let [sent, received, total] = [0, 0, 0];
  const send = () =>
    sent < items.length && queue.add('batch', items.slice(sent, (sent += BATCH)), { removeOnComplete: true });
  await new Promise((resolve) => {
    events.on('completed', ({ returnvalue }) => {
      total = returnvalue.reduce(add, total);
      received += returnvalue.length;
      if (received === items.length) resolve();
      send();
    });
    for (let count = 0; count < IN_FLIGHT; count++) send();
  });
  await Promise.all([queue.close(), events.close()]);
  return total;
}

function distributing(options) {
  const _ = require('../..');
  const { distribute } = require('../../dist/bullmq');
  return ({ url, items }) =>
    _.from(items)
      .through(distribute('strath', { connection: url, ...options }))
      .reduce(0, add)
      .toPromise();
}

module.exports = {
  title: '500k small items through Redis to one worker process',
  group: 'scaling',
  kind: 'scaling',
  async prepare(scale) {
    require('../../scripts/support/register');
    const redis = await require('../../tests/support/redis').startRedis();
    const worker = fork(require.resolve('../harness/queue-worker'), [redis.url], { execArgv: [] });
    await once(worker, 'message');
    return { redis, worker, url: redis.url, items: numbers(500_000 * scale) };
  },
  cleanUp({ redis, worker }) {
    worker.kill('SIGKILL');
    return redis.stop();
  },
  budget: 8000,
  targets: { 'BullMQ by hand': 0.8 },
  contenders: {
    strath: () => distributing({}),
    'strath, batchSize: 1000': () => distributing({ batchSize: BATCH }),
    'BullMQ by hand': () => byHand,
  },
};
