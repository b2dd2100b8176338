// Shows the heap and the CPU time of operators that must not grow with their input, at two sizes of it:
// node benchmarks/flat-memory.js [the larger number of values]
const { ask } = require('./harness/contest');

const SAMPLES = 20;

/** Each makes a stream of `rows`, a function that gives a new stream of `{ id }` with ids from 0 up. */
const JOBS = {
  'mapAsync, every key distinct': (_, rows) =>
    rows().mapAsync(async (row) => row, {
      key: 'id',
      ordered: false,
      limiter: _.limiter({ concurrency: 16 }),
    }),
  'demux with idle, every key distinct': (_, rows) =>
    rows()
      .tapAsync(({ id }) => id % 1000 === 0 && new Promise((resolve) => setTimeout(resolve, 2)))
      .demux('id', { idle: 1 })
      .map(([, values]) => values)
      .merge(),
  'joinSorted, outer': (_, rows) =>
    rows().joinSorted(rows(), { key: 'id', otherKey: ({ id }) => id - (id % 3), type: 'outer' }),
  'windowByTime, sliding, 100 keys': (_, rows) =>
    rows().windowByTime({ time: 'id', key: ({ id }) => id % 100, size: 2000, step: 500, lateness: 100 }),
  'windowByTime, sessions of ever new keys': (_, rows) =>
    rows().windowByTime({ time: 'id', key: ({ id }) => id >> 3, gap: 1000 }),
};

async function measure({ job, count }) {
  const _ = require('..');
  const run = (onRow) => JOBS[job](_, () => _.range(0, count).map(onRow)).done();
  const heaps = [];
  await run((id) => {
    if (id % Math.ceil(count / SAMPLES) === 0) {
      globalThis.gc();
      heaps.push(process.memoryUsage().heapUsed);
    }
    return { id };
  });
  // Timed apart, as the collections above would take most of the time.
  const before = process.cpuUsage();
  await run((id) => ({ id }));
  const { user, system } = process.cpuUsage(before);
  process.send({ heap: Math.max(...heaps) / 1e6, time: (user + system) / 1000 }, () => process.exit());
}

async function main(most) {
  console.log(
    `The most that the heap holds after a collection, and CPU time, for ${most / 10} and ${most} values`,
  );
  for (const job of Object.keys(JOBS)) {
    const small = await ask(__filename, { job, count: most / 10 }, ['--expose-gc']);
    const large = await ask(__filename, { job, count: most }, ['--expose-gc']);
    console.log(
      `${job}: ${small.heap.toFixed(1)} and ${large.heap.toFixed(1)} MB, ${small.time.toFixed(0)} and ${large.time.toFixed(0)} ms`,
    );
  }
}

if (process.send) measure(JSON.parse(process.argv[2]));
else main(Number(process.argv[2] ?? 1_000_000));
