import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { promisify } from 'node:util';
import { gzipSync } from 'node:zlib';
import test from 'ava';
import { parse } from 'csv-parse/sync';
import { scratchFile } from '../node/support';
import { range } from '../support';
import { DATA, testWithData } from '../support/data';
import { testWith } from '../support/programs';
import { startRedis } from '../support/redis';

const ROOT = path.join(__dirname, '..', '..');

async function run(file: string, parameters: string[] = [], variables: object = {}) {
  const hook = file.endsWith('.ts') ? ['--require', './scripts/support/register.js'] : [];
  const env = { ...process.env, ...variables };
  const { stdout, stderr } = await promisify(execFile)(
    process.execPath,
    [...hook, `examples/${file}`, ...parameters],
    { cwd: ROOT, env },
  );
  return { lines: stdout.split('\n').slice(0, -1), complaints: stderr.split('\n').slice(0, -1) };
}

test('trading: the orders and the report are those that arrays give', async (t) => {
  const feeds = [
    ['WHEAT', 5, 6],
    ['GOLD', 7, 2400],
    ['OIL', 11, 80],
  ] as const;
  const expected = feeds.map(([name, every, base]) => {
    const times = range(600).filter((time) => time > 0 && time % every === 0);
    const prices = times.map((time) => base * (1 + Math.sin((time * every) / 500) / 20));
    const averages = prices.map(
      (_price, index) => prices.slice(index - 4, index + 1).reduce((a, b) => a + b, 0) / 5,
    );
    const isAbove = prices.map((price, index) => price > (averages[index] as number));
    const orders = range(times.length)
      .filter((index) => index > 4 && isAbove[index] !== isAbove[index - 1])
      .map(
        (index) =>
          `${String(times[index])} s: ${isAbove[index] ? 'buy' : 'sell'} ${name} at ${String(prices[index]?.toFixed(2))}`,
      );
    return { orders, report: `${name}: highest average ${Math.max(...averages).toFixed(2)}` };
  });
  const orders = expected.flatMap((own) => own.orders).sort((a, b) => parseInt(a) - parseInt(b));
  t.true(orders.length > 5);
  t.deepEqual((await run('trading/index.ts')).lines, [...orders, ...expected.map(({ report }) => report)]);
});

test('paging: every item is saved once and in order, though requests fail', async (t) => {
  const { lines, complaints } = await run('paging/index.ts');
  const batches = lines.map((line) => line.replace(/.*: /, '').split(' ').map(Number));
  t.deepEqual(batches.flat(), range(56));
  t.deepEqual(
    batches.map(({ length }) => length),
    [10, 10, 10, 10, 10, 6],
  );
  t.deepEqual(
    complaints,
    [2, 4, 6].map((page) => `/pages/${page} answered 503; trying again`),
  );
});

testWithData('strikes: the summary is what csv-parse gives, and a broken archive gives none', async (t) => {
  const csv = readFileSync(path.join(DATA, 'birdstrikes.csv'));
  const rows = parse<Record<string, string>>(csv, { columns: true });
  const usable = rows.filter((row) => row['Speed IAS in knots'] !== '');
  const texan = usable.filter((row) => row['Origin State'] === 'Texas');
  const file = scratchFile('strikes.csv.gz', '');
  writeFileSync(file, gzipSync(csv));
  const { lines, complaints } = await run('strikes/index.ts', [file]);
  t.deepEqual(JSON.parse(lines[0] ?? ''), {
    state: 'Texas',
    strikes: texan.length,
    cost: texan.reduce((sum, row) => sum + Number(row['Cost Total $']), 0),
    topSpeed: Math.max(...texan.map((row) => Number(row['Speed IAS in knots']))),
  });
  t.is(lines.length, new Set(usable.map((row) => row['Origin State'])).size);
  t.is(complaints.length, rows.length - usable.length);
  t.regex(complaints[0] ?? '', /^Rejected: parseCsv: line \d+ has "" in column "Speed IAS in knots"/);

  writeFileSync(file, gzipSync(csv).subarray(0, 500));
  t.like(await t.throwsAsync(run('strikes/index.ts', [file]), { message: /unexpected end of file/ }), {
    code: 1,
    stdout: '',
  });
});

testWith('redis-server')('scaling: inline, on threads and on two workers give one result', async (t) => {
  const redis = await startRedis();
  t.teardown(() => redis.stop());
  const variables = { REDIS_URL: redis.url };
  const workers = range(2).map(() =>
    spawn(process.execPath, ['examples/scaling/worker.js'], {
      cwd: ROOT,
      env: { ...process.env, ...variables },
    }),
  );
  t.teardown(() => workers.forEach((worker) => worker.kill('SIGKILL')));
  await Promise.all(workers.map(({ stdout }) => once(stdout, 'data')));
  const [inline, ...others] = await Promise.all(
    ['inline', 'threads', 'workers'].map((place) => run('scaling/index.js', [place], variables)),
  );
  t.regex(inline?.lines[0] ?? '', /^Checksum of 1,000 results, in order: \d+$/);
  t.deepEqual(others, [inline, inline]);
  const exits = workers.map((worker) => (worker.kill('SIGTERM'), once(worker, 'exit')));
  t.deepEqual(await Promise.all(exits), [
    [0, null],
    [0, null],
  ]);
});
