// Consumes the Redis stream `events`, and acknowledges each entry only when it and all before it are done.
//
//   npm run build && node examples/redis-stream redis://127.0.0.1:6379
//   redis-cli XADD events '*' user ada
const { Redis } = require('ioredis');
const _ = require('strath');

const [STREAM, GROUP, CONSUMER] = ['events', 'counters', 'one'];

/**
 * Takes every entry from the consumer's pending list, and reads new ones only to put them there. Each then comes
 * over the wire twice, but none is missed or out of order after a crash or a dropped connection.
 */
async function* entriesOf(reader) {
  const read = async (after) => {
    const options = ['COUNT', 100, 'BLOCK', 1000, 'STREAMS', STREAM, after];
    return (await reader.xreadgroup('GROUP', GROUP, CONSUMER, ...options))?.[0][1] ?? [];
  };
  for (let last = '0'; ;) {
    const entries = await read(last);
    if (entries.length === 0) await read('>');
    for (const [id, fields] of entries) {
      last = id;
      // The fields are names and values in turn, or null if the entry has been trimmed or deleted.
      yield { id, user: fields?.find((_value, index) => index % 2 === 1 && fields[index - 1] === 'user') };
    }
  }
}

/** Safe to repeat: adding to a set twice is the same as once. */
async function count(redis, { id, user }) {
  if (user === undefined) console.warn(`Skipped ${id}: it has been deleted, or has no user`);
  else await redis.sadd(`seen:${user}`, id);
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
      (events) => events.tapAsync((event) => count(redis, event), { concurrency: 8 }),
      ({ id }) => redis.xack(STREAM, GROUP, ...pending.splice(0, pending.indexOf(id) + 1)),
      { every: 100, interval: 200 },
    )
    .done();
  await Promise.all([redis.quit(), reader.quit()]);
}

main();
