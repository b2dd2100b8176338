// Times one contender on one workload, in this process, and sends the parent the results. Needs --expose-gc.
const { once } = require('node:events');
const { setTimeout: sleep } = require('node:timers/promises');
const { GCProfiler } = require('node:v8');
const { warmUp } = require('./warm-up');

const MOST_RUNS = 200;
const FEWEST_RUNS = 3;
/** The milliseconds for which a contender runs again and again, unless the workload has a `budget`. */
const BUDGET = 400;
/** The budget is spent in so many turns, between which the other contenders have theirs. */
const TURNS = 8;
const GROWTH_TURNS = 5;

/** Each gives milliseconds. CPU time counts V8's own threads too, but not what other processes take. */
const CLOCKS = {
  wall: () => performance.now(),
  cpu() {
    const { user, system } = process.cpuUsage();
    return (user + system) / 1000;
  },
};

const question = JSON.parse(process.argv[2]);
const now = CLOCKS[question.clock];

/** The most that the heap holds after any collection during one run, beyond the input. */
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

/** Keeps the collecting and compiling that setting up has caused out of the first run. */
function settle() {
  globalThis.gc();
  return sleep(30);
}

/** Sends the parent a message, and waits until the other contenders have had their turns. */
function yieldTurn() {
  process.send({ isWaiting: true });
  return once(process, 'message');
}

async function speedOf(run, [input], { budget = BUDGET, kind }) {
  const start = now();
  const answer = await run(input);
  const first = now() - start;
  // So long a run was warm for nearly all of its time.
  if (kind === 'once' || first > budget * 3) return { answer, first, times: [first] };
  const times = [];
  let spent = 0;
  for (let turn = 1; turn <= TURNS || times.length < FEWEST_RUNS; turn++) {
    await yieldTurn();
    const share = turn / TURNS;
    while (spent < budget * share && times.length < MOST_RUNS * share) {
      times.push(await timeOf(run, input));
      spent += times.at(-1);
    }
  }
  return { answer, first, times };
}

/** Ten small runs and a large one take turns, so that a slow spell of the machine falls on both. */
async function growthOf(run, [small, large]) {
  const factors = [];
  for (let turn = 0; turn < GROWTH_TURNS; turn++)
    factors.push((await timeOf(run, large)) / (await timeOf(run, small, 10)));
  return { factors, heaps: [await heapOf(run, small), await heapOf(run, large)] };
}

async function measure({ workload: name, contender, scales = [1] }) {
  const workload = require(`../workloads/${name}`);
  const run = workload.contenders[contender]();
  const inputs = await Promise.all(scales.map((scale) => workload.prepare(scale)));
  try {
    if (workload.kind !== 'once') await warmUp(contender.split(',')[0]);
    await settle();
    return await (scales.length > 1 ? growthOf(run, inputs) : speedOf(run, inputs, workload));
  } finally {
    for (const input of inputs) await workload.cleanUp?.(input);
  }
}

measure(question).then((result) => {
  process.send(result, () => process.exit());
});
