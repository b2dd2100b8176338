// One CPU-heavy job in three places. Only the step that maps differs.
//
//   npm run build
//   node examples/scaling inline
//   node examples/scaling threads
//   export REDIS_URL=redis://127.0.0.1:6379
//   node examples/scaling/worker & node examples/scaling/worker &
//   node examples/scaling workers
const _ = require('strath');
const { distribute } = require('strath/bullmq');
const { mapThreads } = require('strath/node');

const steps = {
  inline: () => _.map(require('./work')),
  threads: () => mapThreads(require.resolve('./work')),
  workers: () => distribute('mine', { connection: process.env.REDIS_URL }),
};

async function main(place = 'inline') {
  if (!Object.hasOwn(steps, place)) throw new Error(`Name one of: ${Object.keys(steps).join(', ')}`);
  const checksum = await _.range(0, 1000)
    .map((n) => `block ${n}`)
    .through(steps[place]())
    .reduce(0, (sum, nonce) => (sum * 31 + nonce) % 1_000_003)
    .toPromise();
  console.log(`Checksum of 1,000 results, in order: ${checksum}`);
}

main(process.argv[2]).catch((error) => {
  console.error(error.message);
  process.exitCode = 1;
});
