// npm run bench -- [workload, kind, group or "costs"…] [options]
// The kinds are in harness/kinds.js, and "main" stands for callbacks, forks and pipelines.
//   --quick        only Strath and the two strongest peers, without the larger input
//   --growth       with --quick, the larger input too
//   --only a,b     only Strath and these peers
//   --cpu          CPU time, which a busy machine changes least: the default
//   --wall         the time that passes, in place of CPU time
//   --rounds 3     the fastest of so many processes for each contender
//   --write        puts a run of every workload into docs/performance.md
const { readdirSync } = require('node:fs');
const path = require('node:path');
const { parseArgs } = require('node:util');
const { contest } = require('./harness/contest');
const { measureCosts } = require('./harness/costs');
const { KINDS, MAIN_KINDS } = require('./harness/kinds');
const { publish } = require('./harness/publish');
const { reportOf } = require('./harness/report');

/** The chapters of the reference, in its order. `scaling` stands for strath/node and strath/bullmq. */
const GROUPS = [
  'sources',
  'transforming',
  'aggregating',
  'asynchronous',
  'combining',
  'text',
  'consuming',
  'stream',
  'errors',
  'utilities',
  'formats',
  'scaling',
];

function readArguments() {
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: {
      quick: { type: 'boolean' },
      growth: { type: 'boolean' },
      only: { type: 'string' },
      cpu: { type: 'boolean' },
      wall: { type: 'boolean' },
      rounds: { type: 'string', default: '1' },
      write: { type: 'boolean' },
    },
  });
  const workloads = readdirSync(path.join(__dirname, 'workloads'))
    .map((file) => ({ name: path.basename(file, '.js'), ...require(`./workloads/${file}`) }))
    .sort((a, b) => GROUPS.indexOf(a.group) - GROUPS.indexOf(b.group));
  const unsorted = workloads.find(({ kind }) => !Object.hasOwn(KINDS, kind));
  if (unsorted !== undefined)
    throw new Error(`${unsorted.name} needs a kind, one of: ${Object.keys(KINDS).join(', ')}`);
  const namesOf = ({ name, group, kind }) => [
    name,
    group,
    kind,
    ...(MAIN_KINDS.includes(kind) ? ['main'] : []),
  ];
  const known = [
    ...new Set(['main', ...Object.keys(KINDS), ...GROUPS, 'costs', ...workloads.map(({ name }) => name)]),
  ];
  const unknown = positionals.find((name) => !known.includes(name));
  if (unknown !== undefined) throw new Error(`There is no "${unknown}". Name any of: ${known.join(', ')}`);
  if (!(Number(values.rounds) >= 1)) throw new Error('--rounds wants a number from 1');
  if (values.cpu && values.wall) throw new Error('Choose one of --cpu and --wall');
  if (values.write && (positionals.length > 0 || values.only)) throw new Error('--write wants a whole run');
  const isWanted = (...names) => positionals.length === 0 || names.some((name) => positionals.includes(name));
  return {
    workloads: workloads.filter((workload) => isWanted(...namesOf(workload))),
    hasCosts: values.quick && !values.write ? positionals.includes('costs') : isWanted('costs'),
    options: {
      only: values.only?.split(','),
      isQuick: values.quick,
      hasGrowth: values.growth || !values.quick,
      clock: values.wall ? 'wall' : 'cpu',
      rounds: Number(values.rounds),
    },
    write: values.write,
  };
}

async function main() {
  const { workloads, hasCosts, options, write } = readArguments();
  const results = { contests: [], rounds: options.rounds, clock: options.clock, isQuick: options.isQuick };
  for (const { name } of workloads) {
    console.error(`Running ${name}`);
    results.contests.push(await contest(name, options));
  }
  if (hasCosts) results.costs = await measureCosts();
  const report = await reportOf(results);
  console.log(report);
  if (write) publish(report, results.contests);
}

main().catch((error) => {
  console.error(error.message);
  process.exitCode = 1;
});
