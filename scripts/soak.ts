// Runs items through `distribute` on loopback while it kills workers, cuts connections and fails Redis over,
// and checks that each result comes once and in order: `npm run soak -- [seed] [items]`.
// The seed fixes which mishap comes after which result. The timing of the processes is not repeated.
import { type ChildProcess, fork } from 'node:child_process';
import { once } from 'node:events';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import fc from 'fast-check';
import { Redis } from 'ioredis';
import _ from '../source';
import { distribute } from '../source/bullmq';
import { startProxy } from '../tests/bullmq/proxy';
import { type RedisServer, startRedis } from '../tests/support/redis';
import { freePort } from '../tests/support/servers';
import { report } from './support/commands';

const [seed = 1, count = 100_000] = process.argv.slice(2).map(Number);
const QUEUE = 'soak';
const WORKERS = 3;
/** The results between two mishaps. */
const STRETCH = 2500;

/** A primary and its replica behind one address, as a managed Redis has them, and workers that are kept running. */
async function setUp() {
  const settings = ['--repl-diskless-sync-delay', '0'];
  let [primary, replica] = [await startRedis(settings), await startRedis(settings)];
  await tell(replica, 'REPLICAOF', '127.0.0.1', primary.port);
  const proxy = await startProxy(primary.port);
  const workers = new Set<ChildProcess>();
  const startWorker = () => {
    const worker = fork(path.join(__dirname, 'support', 'soak-worker.js'), [proxy.url, QUEUE], {
      execArgv: [],
    });
    workers.add(worker.on('exit', () => workers.delete(worker) && startWorker()));
    return worker;
  };
  await Promise.all(Array.from({ length: WORKERS }, () => once(startWorker(), 'message')));

  const promote = async () => {
    await tell(replica, 'REPLICAOF', 'NO', 'ONE');
    [primary, replica] = [replica, primary];
    proxy.target = primary.port;
  };
  const mishaps: Record<string, () => unknown> = {
    'a worker killed': () => [...workers][0]?.kill('SIGKILL'),
    'all connections cut': proxy.cut,
    'all connections gone silent': proxy.silence,
    'half a second as a replica': async () => {
      await tell(primary, 'REPLICAOF', '127.0.0.1', await freePort());
      await sleep(500);
      await tell(primary, 'REPLICAOF', 'NO', 'ONE');
    },
    // What the old primary takes in between is lost.
    'a planned failover': async () => {
      await promote();
      await sleep(200);
      await tell(replica, 'REPLICAOF', '127.0.0.1', primary.port);
    },
    'a failover after a crash': async () => {
      await primary.crash();
      await sleep(300);
      await promote();
      await replica.restart();
      await tell(replica, 'REPLICAOF', '127.0.0.1', primary.port);
    },
  };
  const stop = async () => {
    for (const worker of workers) if (workers.delete(worker)) worker.kill('SIGKILL');
    proxy.stop();
    await Promise.all([primary.stop(), replica.stop()]);
  };
  return { url: proxy.url, mishaps, stop };
}

async function tell(
  { url }: RedisServer,
  command: string,
  ...parameters: (string | number)[]
): Promise<void> {
  const client = new Redis(url);
  await client.call(command, ...parameters);
  client.disconnect();
}

async function main(): Promise<void> {
  const { url, mishaps, stop } = await setUp();
  const plan = fc.sample(fc.noBias(fc.constantFrom(...Object.keys(mishaps))), {
    seed,
    numRuns: Math.ceil(count / STRETCH),
  });
  const tally = new Map<string, number>();
  let received = 0;
  try {
    const step = distribute<{ n: number }, { n: number; square: number }>(QUEUE, {
      connection: url,
      maxInFlight: 8,
    });
    for await (const { n, square } of _.range(0, count)
      .map((n) => ({ n }))
      .through(step)) {
      if (n !== received || square !== n * n)
        throw new Error(`Result ${received} is that of item ${n}: ${square}`);
      if (++received % STRETCH !== STRETCH / 2) continue;
      const name = plan.shift() as string;
      tally.set(name, (tally.get(name) ?? 0) + 1);
      await mishaps[name]?.();
    }
  } catch (error) {
    console.error(error);
  } finally {
    await stop();
  }
  for (const [name, times] of tally) console.log(`${String(times).padStart(4)} × ${name}`);
  report(`seed ${seed}: ${received} of ${count} results came once and in order`, received === count);
}

void main();
