// npm run bench -- [workload, group or "costs"…] [--only strath,most] [--rounds 3] [--write]
const { readdirSync } = require('node:fs');
const path = require('node:path');
const { parseArgs } = require('node:util');
const { contest } = require('./harness/contest');
const { growthOf, measureCosts } = require('./harness/costs');
const { publish } = require('./harness/publish');
const { reportOf } = require('./harness/report');

const GROUPS = ['core', 'highland', 'formats', 'scaling'];

function readArguments() {
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: {
      only: { type: 'string' },
      rounds: { type: 'string', default: '1' },
      write: { type: 'boolean' },
    },
  });
  const workloads = readdirSync(path.join(__dirname, 'workloads'))
    .map((file) => ({ name: path.basename(file, '.js'), ...require(`./workloads/${file}`) }))
    .sort((a, b) => GROUPS.indexOf(a.group) - GROUPS.indexOf(b.group));
  const known = [...GROUPS, 'costs', ...workloads.map(({ name }) => name)];
  const unknown = positionals.find((name) => !known.includes(name));
  if (unknown !== undefined) throw new Error(`There is no "${unknown}". Name any of: ${known.join(', ')}`);
  if (!(Number(values.rounds) >= 1)) throw new Error('--rounds wants a number from 1');
  if (values.write && (positionals.length > 0 || values.only)) throw new Error('--write wants a whole run');
  const isWanted = (...names) => positionals.length === 0 || names.some((name) => positionals.includes(name));
  return {
    workloads: workloads.filter(({ name, group }) => isWanted(name, group)),
    core: isWanted('costs') ? workloads.filter(({ group }) => group === 'core') : undefined,
    options: { only: values.only?.split(','), rounds: Number(values.rounds) },
    write: values.write,
  };
}

async function main() {
  const { workloads, core, options, write } = readArguments();
  const results = { contests: [], growth: [], rounds: options.rounds };
  for (const { name } of workloads) {
    console.error(`Running ${name}`);
    results.contests.push(await contest(name, options));
  }
  for (const { name, title } of core ?? []) {
    console.error(`Running ${name} on ten times the input`);
    results.growth.push({ title, ...(await growthOf(name)) });
  }
  if (core !== undefined) results.costs = await measureCosts();
  const report = await reportOf(results);
  console.log(report);
  if (write) publish(report, results.contests);
}

main().catch((error) => {
  console.error(error.message);
  process.exitCode = 1;
});
