import { fork } from 'node:child_process';
import { once } from 'node:events';
import path from 'node:path';
import type { ExecutionContext } from 'ava';
import { Redis } from 'ioredis';
import { distribute, type DistributeOptions, serve, type ServeOptions } from '../../source/bullmq';
import { _, itemsOf } from '../support';
import { testWith } from '../support/programs';
import { startRedis } from '../support/redis';

export const QUEUE = 'work';

/** What BullMQ keeps for a queue, whether or not it has jobs. */
const QUEUE_KEYS = /^bull:work:(id|meta|events|marker|stalled-check|stalled)$/;

/** A Redis of the test's own, with both ends of a queue on it. All of it goes with the test. */
async function setUp(t: ExecutionContext, settings: string[]) {
  const redis = await startRedis(settings);
  const connection = redis.url;
  const client = new Redis(connection, { maxRetriesPerRequest: null, lazyConnect: true }).on(
    'error',
    () => {},
  );
  // Teardowns run last first.
  t.teardown(() => redis.stop());
  t.teardown(() => client.disconnect());
  const step = (options?: Partial<DistributeOptions>) => distribute(QUEUE, { connection, ...options });
  return {
    redis,
    connection,
    client,
    step,
    run: (items: unknown[], options?: Partial<DistributeOptions>) => itemsOf(_(items).through(step(options))),
    work: <In>(transform: (item: In) => unknown, options?: Partial<ServeOptions>) => {
      const server = serve(QUEUE, transform, { connection, onError: () => {}, ...options });
      t.teardown(() => server.close());
      return server;
    },
    /** Starts a worker in a process of its own, which says when it meets `stuckAt` and goes no further. */
    spawnWorker: (stuckAt: number) => {
      const child = fork(path.join(__dirname, 'worker.js'), [connection, QUEUE, String(stuckAt)]);
      t.teardown(() => void child.kill('SIGKILL'));
      return { child, isStuck: once(child, 'message') };
    },
    /** The keys that belong to a run, and the length of the event log, which holds its jobs' ids. */
    leftovers: async () => {
      const keys = (await client.keys('*')).filter((key) => !QUEUE_KEYS.test(key));
      return (await client.xlen(`bull:${QUEUE}:events`)) > 0 ? [...keys, 'events'] : keys;
    },
  };
}

type Bench = Awaited<ReturnType<typeof setUp>>;

export function testOnRedis(
  title: string,
  implementation: (t: ExecutionContext, bench: Bench) => Promise<void>,
  settings: string[] = [],
): void {
  testWith('redis-server')(title, async (t) => implementation(t, await setUp(t, settings)));
}

export const double = (n: number) => n * 2;

export const codesOf = (items: unknown[]) =>
  items.map((item) => (item instanceof Error ? (Reflect.get(item, 'code') as unknown) : item));
