// npm run bench -- [workload or group…] [--only strath,most] [--rounds 3] [--processor-time]
const { readdirSync } = require('node:fs');
const path = require('node:path');
const { parseArgs } = require('node:util');
const { contest } = require('./harness/contest');

async function main() {
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: {
      only: { type: 'string' },
      rounds: { type: 'string', default: '1' },
      'processor-time': { type: 'boolean' },
    },
  });
  const options = {
    only: values.only?.split(','),
    rounds: Number(values.rounds),
    clock: values['processor-time'] ? 'processor' : 'wall',
  };
  const names = readdirSync(path.join(__dirname, 'workloads')).map((file) => path.basename(file, '.js'));
  for (const name of names) {
    if (
      positionals.length > 0 &&
      !positionals.includes(name) &&
      !positionals.includes(require(`./workloads/${name}`).group)
    )
      continue;
    const { times, fastestPeer, ratio } = await contest(name, options);
    console.log(
      `${name}: ${ratio.toFixed(2)}× ${fastestPeer} | ${Object.entries(times)
        .map(([who, time]) => `${who} ${time.toFixed(2)}`)
        .join(', ')}`,
    );
  }
}

main();
