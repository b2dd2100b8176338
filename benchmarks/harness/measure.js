// Times one contender on one workload, in this process, and sends the parent the result.
const { warmUp } = require('./warm-up');

const MOST_RUNS = 200;
const FEWEST_RUNS = 3;
const BUDGET = 1500;

const clocks = {
  wall: () => performance.now(),
  processor() {
    const { user, system } = process.cpuUsage();
    return (user + system) / 1000;
  },
};

async function measure({ workload: name, contender, scale, clock }) {
  const workload = require(`../workloads/${name}`);
  const now = clocks[clock];
  const run = workload.contenders[contender]();
  await warmUp(contender.split(',')[0]);
  const input = await workload.prepare(scale);
  try {
    const times = [];
    let answer;
    const start = now();
    while (times.length <= FEWEST_RUNS || (times.length < MOST_RUNS && now() - start < BUDGET)) {
      const before = now();
      answer = await run(input);
      times.push(now() - before);
    }
    return { answer, first: times[0], times: times.slice(1) };
  } finally {
    await workload.cleanUp?.(input);
  }
}

measure(JSON.parse(process.argv[2])).then((result) => {
  process.send(result, () => process.exit());
});
