import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import type { IncomingMessage, Server } from 'node:http';
import { createRequire } from 'node:module';
import { type AddressInfo, connect as dial, createServer } from 'node:net';
import path from 'node:path';
import { text } from 'node:stream/consumers';
import test, { type ExecutionContext } from 'ava';
import fc from 'fast-check';
import { scratchFile } from '../node/support';
import { range } from '../support';
import { startPostgres, testWithPostgres } from '../support/postgres';
import { seeded } from '../support/properties';

interface Entry {
  id: number;
}

const EXAMPLE = path.join(__dirname, '../../examples/import');
const load = (name: string): unknown => createRequire(__filename)(path.join(EXAMPLE, name));
const { sampleOf, startApi } = load('api.js') as {
  sampleOf: (count: number) => string;
  startApi: () => Promise<{ url: string; server: Server; outage: [number, string, object?] | undefined }>;
};
const { connect } = load('database.js') as {
  connect: (
    place: string,
  ) => Promise<{ query(text: string): Promise<{ rows: Entry[] }>; close(): Promise<void> }>;
};

/** What the API allows: so many calls in so many milliseconds, less a little for the grain of two clocks. */
const RATE = { count: 40, per: 97 };

const isBad = (id: number) => [97, 151, 211].some((step) => id % step === 0);

/** One server for all the tests, each of which has a database of its own. */
let postgres: ReturnType<typeof startPostgres> | undefined;
let [databases, files] = [0, 0];
test.after.always(async () => (await postgres)?.stop());

async function query(place: string, statement: string): Promise<Entry[]> {
  const database = await connect(place);
  return (await database.query(statement).finally(() => database.close())).rows;
}

async function newDatabase(): Promise<string> {
  const [{ url }, name] = [await (postgres ??= startPostgres()), `import_${databases++}`];
  await query(url, `create database ${name}`);
  return url.replace(/\w+$/, name);
}

async function setUp(t: ExecutionContext, count: number, place?: string) {
  const api = await startApi();
  const { server, url } = api;
  t.teardown(() => void server.close());
  const file = scratchFile(`entries-${files++}.csv`, sampleOf(count));
  const [approved, statuses] = [[] as number[], new Set<number>()];
  const arrivalsByRun = new Map<unknown, number[]>();
  server.on('answer', (entries: Entry[], status: number) => {
    statuses.add(status);
    if (status === 200) approved.push(...entries.map(({ id }) => id));
  });
  server.on('request', ({ headers: { 'user-agent': run } }: IncomingMessage) => {
    arrivalsByRun.set(run, [...(arrivalsByRun.get(run) ?? []), performance.now()]);
  });

  function start(target = place) {
    const child = spawn(process.execPath, [EXAMPLE, url, file, ...(target === undefined ? [] : [target])], {
      stdio: ['ignore', 'ignore', 'pipe'],
    });
    t.teardown(() => void child.kill('SIGKILL'));
    const ending = Promise.all([once(child, 'exit') as Promise<unknown[]>, text(child.stderr)]);
    return {
      child,
      ending: ending.then(([[code, signal], complaint]) => ({ exit: code ?? signal, complaint })),
    };
  }

  /** Runs the job, and acts when so many of its calls have come. */
  async function run(calls = Infinity, act: (child: ChildProcess) => unknown = () => {}) {
    const { child, ending } = start();
    const watch = () => arrivalsByRun.get(`import/${String(child.pid)}`)?.length === calls && act(child);
    server.on('request', watch);
    return ending.finally(() => server.off('request', watch));
  }

  const stored = async () =>
    (await query(place ?? `${file}.database`, 'select id from entries order by position')).map(
      ({ id }) => id,
    );

  function rejected(): number[] {
    const lines = existsSync(`${file}.rejects`) ? readFileSync(`${file}.rejects`, 'utf8').split('\n') : [];
    const values = lines.slice(0, -1).map((line) => (JSON.parse(line) as { value: Entry | string }).value);
    return values.map((value) => (typeof value === 'string' ? parseInt(value) : value.id));
  }

  /** A row that was inserted twice would be among the rejects, for its key. */
  async function finish() {
    t.deepEqual(await run(), { exit: 0, complaint: '' });
    const ids = range(count).map((index) => index + 1);
    t.deepEqual([await stored(), rejected()], [ids.filter((id) => !isBad(id)), ids.filter(isBad)]);
    for (const times of arrivalsByRun.values())
      t.true(times.every((time, index) => time - (times[index - RATE.count] ?? -Infinity) >= RATE.per));
  }

  return { api, approved, finish, rejected, run, start, statuses, stored };
}

const kill = (child: ChildProcess) => child.kill('SIGKILL');

test.serial('on PGlite, it is killed twice, and has each row once and in order', async (t) => {
  const { approved, finish, run, statuses } = await setUp(t, 1200);
  for (const calls of [40, 35]) t.like(await run(calls, kill), { exit: 'SIGKILL' });
  approved.length = 0;
  await finish();
  t.false(approved.includes(1), 'the killed runs made progress');
  t.deepEqual([...statuses].sort(), [200, 422, 429, 500]);
});

testWithPostgres(
  'on PostgreSQL, it is killed at 10 points, and has each row once and in order',
  async (t) => {
    const { finish, run, stored } = await setUp(t, 2400, await newDatabase());
    const points = fc.sample(fc.noBias(fc.integer({ min: 1, max: 28 })), { ...seeded(), numRuns: 9 });
    for (const calls of [30, ...points]) t.like(await run(calls, kill), { exit: 'SIGKILL' });
    t.not((await stored()).length, 0, 'the killed runs made progress');
    await finish();
  },
);

testWithPostgres(
  'a kill or a lost connection at any statement of a save loses and repeats nothing',
  async (t) => {
    const place = await newDatabase();
    const { finish, start } = await setUp(t, 1000, place);
    for (const [statement, blow] of [
      ['into entries', 'kill after'],
      ['into jobs', 'kill after'],
      ['commit', 'kill before'],
      ['commit', 'kill after'],
      ['into entries', 'cut'],
      ['commit', 'cut'],
    ] as const) {
      // It stands between the job and the server, and strikes as the statement passes.
      const relay = createServer((client) => {
        const server = dial(Number(new URL(place).port), '127.0.0.1').on('error', () => {});
        server.pipe(client).on('error', () => {});
        client.on('data', (bytes: Buffer) => {
          if (!bytes.includes(statement)) return void server.write(bytes);
          server.unpipe(client).resume();
          server.end(blow === 'kill before' ? '' : bytes);
          if (blow === 'cut') client.destroy();
          else kill(child);
        });
      });
      await once(relay.listen(0, '127.0.0.1'), 'listening');
      t.teardown(() => void relay.close());
      const { child, ending } = start(place.replace(/:\d+/, `:${(relay.address() as AddressInfo).port}`));
      t.like(await ending, { exit: blow === 'cut' ? 1 : 'SIGKILL' }, `${statement}: ${blow}`);
    }
    await finish();
  },
);

testWithPostgres('two runs at once take turns', async (t) => {
  const { finish, run } = await setUp(t, 400, await newDatabase());
  for (const ending of await Promise.all([run(), run()])) t.deepEqual(ending, { exit: 0, complaint: '' });
  await finish();
});

testWithPostgres('stopped with SIGTERM, it asks the API nothing twice', async (t) => {
  const { approved, finish, run, stored } = await setUp(t, 900, await newDatabase());
  for (const calls of [1, 15]) t.like(await run(calls, (child) => child.kill('SIGTERM')), { exit: 0 });
  t.true((await stored()).length < 800);
  await finish();
  t.is(new Set(approved).size, approved.length);
});

testWithPostgres('it stops during an outage of the API, and sets no good row aside', async (t) => {
  const { api, finish, rejected, run } = await setUp(t, 900, await newDatabase());
  const outages: NonNullable<typeof api.outage>[] = [
    [503, 'Down'],
    [429, 'Come back tomorrow', { 'retry-after': '86400' }],
    [401, 'The key has expired'],
  ];
  for (const outage of outages) {
    const { exit, complaint } = await run(12, () => (api.outage = outage));
    t.is(exit, 1);
    t.true(complaint.includes(outage[1]), complaint);
    t.true(rejected().every(isBad));
    api.outage = undefined;
  }
  await finish();
});

testWithPostgres(
  'at a 429 it waits for a Retry-After that is a date, and backs off without one',
  async (t) => {
    for (const isDated of [true, false]) {
      const { api, finish } = await setUp(t, 10, await newDatabase());
      let refusals = 0;
      api.server.prependOnceListener('request', () => {
        const headers = isDated ? { 'retry-after': new Date(Date.now() + 2000).toUTCString() } : {};
        api.outage = [429, 'Busy', headers];
        setTimeout(() => (api.outage = undefined), 500);
      });
      api.server.on('answer', (_entries, status) => (refusals += Number(status === 429)));
      await finish();
      t.true(refusals <= (isDated ? 1 : 3), `${refusals} calls were refused`);
    }
  },
);
