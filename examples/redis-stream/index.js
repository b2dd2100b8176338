// Consumes the Redis stream `events`, and acknowledges each entry only when it and all before it are done.
//
//   npm run build && node examples/redis-stream redis://127.0.0.1:6379
//   redis-cli XADD events '*' user ada
const { Redis } = require('ioredis');
const _ = require('strath');

const [STREAM, GROUP, CONSUMER] = ['events', 'counters', 'one'];

/** First the entries that an earlier run read and did not acknowledge, then the new ones. */
async function* entriesOf(reader) {
  for (let after = '0'; ;) {
    const options = ['COUNT', 100, 'BLOCK', 1000, 'STREAMS', STREAM, after];
    const entries = (await reader.xreadgroup('GROUP', GROUP, CONSUMER, ...options))?.[0][1] ?? [];
    if (after !== '>') after = entries.at(-1)?.[0] ?? '>';
    for (const [id, [, user]] of entries) yield { id, user };
  }
}

async function main() {
  const redis = new Redis(process.argv[2]);
  // A read that blocks would hold up the other commands of its connection.
  const reader = redis.duplicate();
  const shutdown = new AbortController();
  for (const signal of ['SIGTERM', 'SIGINT']) process.once(signal, () => shutdown.abort());
  await redis.xgroup('CREATE', STREAM, GROUP, '0', 'MKSTREAM').catch((error) => {
    if (!error.message.startsWith('BUSYGROUP')) throw error;
  });
  const pending = [];
  await _(entriesOf(reader))
    .takeUntil(shutdown.signal)
    .tap(({ id }) => pending.push(id))
    .checkpoint(
      // Adding to a set twice is the same as once.
      (events) => events.tapAsync(({ id, user }) => redis.sadd(`seen:${user}`, id), { concurrency: 8 }),
      ({ id }) => redis.xack(STREAM, GROUP, ...pending.splice(0, pending.indexOf(id) + 1)),
      { every: 100, interval: 200 },
    )
    .done();
  await Promise.all([redis.quit(), reader.quit()]);
}

main();
