import path from 'node:path';
import type { ExecutionContext } from 'ava';
import { Redis } from 'ioredis';
import { startProxy } from '../bullmq/proxy';
import { startNode, until } from '../node/support';
import { range } from '../support';
import { testWith } from '../support/programs';
import { startRedis } from '../support/redis';

const EXAMPLE = path.join(__dirname, '../../examples/redis-stream');
const test = testWith('redis-server');

async function setUp(t: ExecutionContext) {
  const server = await startRedis();
  const redis = new Redis(server.url);
  t.teardown(() => (redis.disconnect(), server.stop()));
  await redis.xgroup('CREATE', 'events', 'counters', '0', 'MKSTREAM');
  const add = (count: number) =>
    Promise.all(range(count).map(() => redis.xadd('events', '*', 'user', 'ada')));
  /** Leaves entries pending, as a run that crashed would. */
  const abandon = (count: number) =>
    redis.xreadgroup('GROUP', 'counters', 'one', 'COUNT', count, 'STREAMS', 'events', '>');
  const start = (url = server.url) => {
    const { child, exited, output } = startNode(t, [EXAMPLE, url], {});
    /** Waits until so many entries are counted, and none is pending. */
    const counted = (count: number) =>
      until(async () => {
        if (child.exitCode !== null) throw new Error(`The example has exited:\n${output.join('\n')}`);
        return (
          (await redis.scard('seen:ada')) === count && (await redis.xpending('events', 'counters'))[0] === 0
        );
      });
    const stop = async () => (child.kill('SIGTERM'), (await exited)[0]);
    return { counted, stop, output };
  };
  return { server, redis, add, abandon, start };
}

test('it acknowledges what it has done, and what a crash left', async (t) => {
  const { add, abandon, start } = await setUp(t);
  await add(250);
  await abandon(130);
  const { counted, stop } = start();
  await counted(250);
  await add(3);
  await counted(253);
  t.is(await stop(), 0);
});

test('it finds the user by name, and skips aloud an entry that has none or was trimmed away', async (t) => {
  const { redis, add, abandon, start } = await setUp(t);
  const [trimmed] = await add(1);
  await abandon(1);
  await redis.xtrim('events', 'MAXLEN', 0);
  const nameless = await redis.xadd('events', '*', 'page', 'home');
  await redis.xadd('events', '*', 'role', 'user', 'page', 'home', 'user', 'ada');
  const { counted, stop, output } = start();
  await counted(1);
  t.is(await stop(), 0);
  t.deepEqual(await redis.keys('seen:*'), ['seen:ada']);
  t.deepEqual(output.join().match(/(?<=Skipped )[\d-]+/g) as unknown, [trimmed, nameless]);
});

test('it works on entries whose delivery was cut off, with no restart', async (t) => {
  const { server, add, start } = await setUp(t);
  const proxy = await startProxy(server.port);
  t.teardown(() => proxy.stop());
  let cuts = 0;
  proxy.editReply = (chunk) => (chunk.includes('ada') && cuts++ < 2 ? Buffer.alloc(0) : undefined);
  await add(3);
  await start(proxy.url).counted(3);
  t.true(cuts > 2);
});
