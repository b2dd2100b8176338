// What `deadLetter` and `checkpoint` cost: the speed of a job with each, as a share of its speed without.
//
//   npm run build && node benchmarks/jobs.js
const { setImmediate: turn, setTimeout: sleep } = require('node:timers/promises');
const _ = require('..');
const { median } = require('./harness/contest');

const ROUNDS = 9;

const CLOCKS = {
  CPU() {
    const { user, system } = process.cpuUsage();
    return user + system;
  },
  wall: () => performance.now(),
};

const ignore = () => {};
const plain = (source, steps) => steps(source);
const withDeadLetter = (source, steps) => steps(source).deadLetter(ignore);
const withCheckpoint = (options) => (source, steps) => source.checkpoint(steps, ignore, options);

/** One task in ten takes ten times as long as the others. */
const uneven = (wait) => (numbers) =>
  numbers.mapAsync((n) => wait(n % 10 === 0 ? 10 : 1).then(() => n), { concurrency: 32, ordered: false });
const turns = async (count) => {
  for (let left = count; left > 0; left--) await turn();
};
const synchronous = (numbers) => numbers.map((n) => (n * 7) % 1000).filter((n) => n % 3 !== 0);

const COSTS = [
  ['deadLetter, no errors, map and filter', 5e6, 'CPU', synchronous, withDeadLetter],
  ['deadLetter, no errors, tasks of 1 or 10 turns', 4e4, 'CPU', uneven(turns), withDeadLetter],
  ['checkpoint, tasks of 1 or 10 ms', 5e3, 'wall', uneven(sleep), withCheckpoint()],
  ['checkpoint every 50, tasks of 1 or 10 ms', 5e3, 'wall', uneven(sleep), withCheckpoint({ every: 50 })],
  ['checkpoint, tasks of 1 or 10 turns', 4e4, 'CPU', uneven(turns), withCheckpoint()],
  ['checkpoint, map and filter', 1e6, 'CPU', synchronous, withCheckpoint()],
];

async function measure(count, clock, steps, wrap) {
  const started = CLOCKS[clock]();
  const total = await wrap(_.range(0, count), steps).sum().toPromise();
  return { time: CLOCKS[clock]() - started, total };
}

async function main() {
  for (const [title, count, clock, steps, wrap] of COSTS) {
    const shares = [];
    // The two take turns, so that a slow spell of the machine falls on both.
    for (let round = 0; round < ROUNDS; round++) {
      const without = await measure(count, clock, steps, plain);
      const wrapped = await measure(count, clock, steps, wrap);
      if (without.total !== wrapped.total) throw new Error(`${title}: the results differ`);
      shares.push(without.time / wrapped.time);
    }
    console.log(`${(100 * median(shares)).toFixed(0).padStart(4)}%  ${title} (${clock} time)`);
  }
}

main();
