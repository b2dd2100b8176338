import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import type { IncomingMessage, Server } from 'node:http';
import { createRequire } from 'node:module';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import test, { type ExecutionContext } from 'ava';
import fc from 'fast-check';
import { Redis } from 'ioredis';
import { scratchFile } from '../node/support';
import { range } from '../support';
import { testWith } from '../support/programs';
import { seeded } from '../support/properties';
import { startRedis } from '../support/redis';

interface Entry {
  id: number;
  account: string;
}

const EXAMPLES = path.join(__dirname, '../../examples');
const { sampleOf, startApi } = createRequire(__filename)(path.join(EXAMPLES, 'import/api.js')) as {
  sampleOf: (count: number) => string;
  startApi: () => Promise<{
    url: string;
    server: Server;
    database: { query(text: string): Promise<{ rows: Entry[] }>; close(): Promise<void> };
  }>;
};

/** What the API allows: so many calls in so many milliseconds, less a little for the grain of two clocks. */
const RATE = { count: 40, per: 97 };

const idsOf = (entries: Entry[]) => [...new Set(entries.map(({ id }) => id))].sort((a, b) => a - b);

function start(t: ExecutionContext, example: string, ...parameters: string[]) {
  const child = spawn(process.execPath, [path.join(EXAMPLES, example), ...parameters], {
    stdio: ['ignore', 'ignore', 'inherit'],
    env: { ...process.env, NODE_V8_COVERAGE: '' },
  });
  t.teardown(() => void child.kill('SIGKILL'));
  return { child, exit: once(child, 'exit').then(([code, signal]: unknown[]) => code ?? signal) };
}

async function setUpImport(t: ExecutionContext, count: number) {
  const { database, server, url } = await startApi();
  t.teardown(() => (server.close(), database.close()));
  const file = scratchFile(`entries-${String(count)}.csv`, sampleOf(count));
  const answers: [id: number, status: number][] = [];
  const arrivalsByRun = new Map<unknown, number[]>();
  server.on('answer', ({ id }: Entry, status: number) => answers.push([id, status]));
  server.on('request', ({ headers: { 'user-agent': run } }: IncomingMessage) => {
    arrivalsByRun.set(run, [...(arrivalsByRun.get(run) ?? []), performance.now()]);
  });

  /** Runs the job, sends it the signal when so many of its calls have come, and gives how it exited. */
  const run = async (signal?: NodeJS.Signals, calls = Infinity) => {
    const { child, exit } = start(t, 'import', url, file);
    const watch = () =>
      arrivalsByRun.get(`import/${String(child.pid)}`)?.length === calls && child.kill(signal);
    server.on('request', watch);
    return exit.finally(() => server.off('request', watch));
  };

  const checkOutcome = async () => {
    const ids = range(count).map((index) => index + 1);
    const { rows } = await database.query('select id, account from entries order by position');
    const rejects = readFileSync(`${file}.rejects`, 'utf8').trim().split('\n');
    const rejected = rejects.map((line) => (JSON.parse(line) as { value: Entry }).value);
    t.deepEqual(
      idsOf(rows),
      ids.filter((id) => id % 37 !== 0),
    );
    t.deepEqual(
      idsOf(rejected),
      ids.filter((id) => id % 37 === 0),
    );
    const lastOf = new Map<string, number>();
    const overtaken = rows.filter(({ id, account }) => {
      const last = lastOf.get(account) ?? 0;
      lastOf.set(account, id);
      return id < last;
    });
    t.deepEqual(overtaken, []);
    for (const times of arrivalsByRun.values())
      t.true(times.every((time, index) => time - (times[index - RATE.count] ?? -Infinity) >= RATE.per));
  };

  const cursor = () => (existsSync(`${file}.cursor`) ? Number(readFileSync(`${file}.cursor`, 'utf8')) : 0);
  return { answers, checkOutcome, cursor, run };
}

test.serial('import: killed at 20 points, it loses nothing, and keeps the order and the rate', async (t) => {
  const { answers, checkOutcome, cursor, run } = await setUpImport(t, 1700);
  const points = fc.sample(fc.noBias(fc.integer({ min: 1, max: 80 })), { ...seeded(), numRuns: 20 });
  for (const calls of points) t.is(await run('SIGKILL', calls), 'SIGKILL');
  t.true(cursor() > 0, 'the killed runs made progress');
  t.is(await run(), 0);
  await checkOutcome();
  t.deepEqual(
    [201, 422, 429, 500].filter((wanted) => !answers.some(([, status]) => status === wanted)),
    [],
  );
});

test.serial('import: stopped with SIGTERM, it does nothing twice', async (t) => {
  const { answers, checkOutcome, cursor, run } = await setUpImport(t, 900);
  for (const calls of [1, 50, 75]) t.is(await run('SIGTERM', calls), 0);
  t.true(cursor() > 0 && cursor() < 900);
  t.is(await run(), 0);
  await checkOutcome();
  t.is(answers.filter(([, status]) => status === 201 || status === 422).length, 900);
});

testWith('redis-server')(
  'redis-stream: it acknowledges what it has done, and what a crash left',
  async (t) => {
    const server = await startRedis();
    const redis = new Redis(server.url);
    t.teardown(() => (redis.disconnect(), server.stop()));
    const add = (count: number) =>
      Promise.all(range(count).map(() => redis.xadd('events', '*', 'user', 'ada')));
    const isDone = async (count: number) =>
      (await redis.scard('seen:ada')) === count && (await redis.xpending('events', 'counters'))[0] === 0;
    await add(250);
    await redis.xgroup('CREATE', 'events', 'counters', '0');
    await redis.xreadgroup('GROUP', 'counters', 'one', 'COUNT', 130, 'STREAMS', 'events', '>');
    const { child, exit } = start(t, 'redis-stream', server.url);
    while (!(await isDone(250))) await sleep(20);
    await add(3);
    while (!(await isDone(253))) await sleep(20);
    child.kill('SIGTERM');
    t.is(await exit, 0);
  },
);
