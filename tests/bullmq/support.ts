import { fork } from 'node:child_process';
import { once } from 'node:events';
import path from 'node:path';
import type { ExecutionContext } from 'ava';
import Redis from 'ioredis';
import { distribute, type DistributeOptions, serve, type ServeOptions } from '../../source/bullmq';
import { startNode } from '../node/support';
import { _, itemsOf } from '../support';
import { testWith } from '../support/programs';
import { startRedis } from '../support/redis';
import { startProxy } from './proxy';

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
    /** Runs a program on the built package, with Redis's URL as its argument. */
    start: (program: string) => startNode(t, ['-e', program, connection]),
    /** Makes a user with these ACL rules, and gives a connection that logs in as it. */
    user: async (...rules: string[]) => {
      await client.call('ACL', 'SETUSER', 'limited', 'on', '>secret', ...rules);
      return { url: connection, username: 'limited', password: 'secret' };
    },
    proxy: async () => {
      const proxy = await startProxy(redis.port);
      t.teardown(() => proxy.stop());
      return proxy;
    },
    /** The keys that belong to a run, and the length of the event log, which holds its jobs' ids. */
    leftovers: async () => {
      const keys = (await client.keys('*')).filter((key) => !QUEUE_KEYS.test(key));
      return (await client.xlen(`bull:${QUEUE}:events`)) > 0 ? [...keys, 'events'] : keys;
    },
  };
}

export type Bench = Awaited<ReturnType<typeof setUp>>;

export function testOnRedis(
  title: string,
  implementation: (t: ExecutionContext, bench: Bench) => Promise<void>,
  settings: string[] = [],
): void {
  testWith('redis-server')(title, async (t) => implementation(t, await setUp(t, settings)));
}

export const double = (n: number) => n * 2;

/** Doubles numbers, and the first time that it meets each of `places`, waits for `mishap`. */
export function doublingThrough(places: number[], mishap: () => Promise<unknown>) {
  const left = new Set(places);
  return async (n: number) => {
    if (left.delete(n)) await mishap();
    return double(n);
  };
}

export const codesOf = (items: unknown[]) =>
  items.map((item) => (item instanceof Error ? (Reflect.get(item, 'code') as unknown) : item));
