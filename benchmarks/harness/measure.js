// Times one contender on one workload, in this process, and sends the parent the result.
const { GCProfiler } = require('node:v8');
const { warmUp } = require('./warm-up');

const MOST_RUNS = 200;
const FEWEST_RUNS = 3;
/** The milliseconds for which a contender runs again and again, unless the workload has a `budget`. */
const BUDGET = 1500;

const now = () => performance.now();

/** The most that the heap holds after any collection during one run, beyond the input. Needs --expose-gc. */
async function heapOf(run, input) {
  globalThis.gc();
  const before = process.memoryUsage().heapUsed;
  const profiler = new GCProfiler();
  profiler.start();
  await run(input);
  const sizes = profiler.stop().statistics.map(({ afterGC }) => afterGC.heapStatistics.usedHeapSize);
  return Math.max(before, ...sizes) - before;
}

async function timeOf(run, input, count = 1) {
  const start = now();
  for (let left = count; left > 0; left--) await run(input);
  return (now() - start) / count;
}

async function speedOf(run, [input], budget = BUDGET) {
  const start = now();
  const answer = await run(input);
  const first = now() - start;
  const times = [];
  while (times.length < FEWEST_RUNS || (times.length < MOST_RUNS && now() - start < budget))
    times.push(await timeOf(run, input));
  return { answer, first, times };
}

/** Ten small runs and a large one take turns, so that a slow spell of the machine falls on both. */
async function growthOf(run, [small, large]) {
  const factors = [];
  for (let turn = 0; turn < 7; turn++)
    factors.push((await timeOf(run, large)) / (await timeOf(run, small, 10)));
  return { factors, heaps: [await heapOf(run, small), await heapOf(run, large)] };
}

async function measure({ workload: name, contender, isGrowth }) {
  const workload = require(`../workloads/${name}`);
  const run = workload.contenders[contender]();
  await warmUp(contender.split(',')[0]);
  const inputs = await Promise.all((isGrowth ? [1, 10] : [1]).map((scale) => workload.prepare(scale)));
  try {
    return await (isGrowth ? growthOf(run, inputs) : speedOf(run, inputs, workload.budget));
  } finally {
    for (const input of inputs) await workload.cleanUp?.(input);
  }
}

measure(JSON.parse(process.argv[2])).then((result) => {
  process.send(result, () => process.exit());
});
