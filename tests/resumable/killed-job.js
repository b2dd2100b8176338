// Runs a random job, and kills its own process at one of its steps: node killed-job.js SEED FOLDER STEP
// A step is an item of the source, or the start, the middle or the end of a call to the file system.
const promises = require('node:fs/promises');
const path = require('node:path');
const _ = require('../..');
const formats = require('../../dist/formats');
const { resumable } = require('../../dist/node');
const { randomJob } = require('./random-job');

const [seed, folder, fatalStep] = process.argv.slice(2);
let left = Number(fatalStep);

function step(place) {
  if (--left !== 0) return;
  require('node:fs').writeSync(1, place);
  process.kill(process.pid, 'SIGKILL');
}

/** `dataAt` is the place of the data among the parameters, half of which is written before a kill. */
function watch(owner, method, nameOf, dataAt) {
  const original = owner[method];
  owner[method] = async function (...parameters) {
    const place = `${method} ${path.basename(nameOf(parameters))}`;
    const data = parameters[dataAt];
    if (left === 1 && data !== undefined)
      await original.apply(this, parameters.with(dataAt, data.slice(0, data.length >> 1)));
    step(place);
    const result = await original.apply(this, parameters);
    if (method === 'open')
      for (const name of ['writeFile', 'sync']) watch(result, name, () => parameters[0], 0);
    step(place);
    return result;
  };
}

for (const method of ['open', 'rename', 'truncate', 'rm', 'mkdir']) watch(promises, method, ([name]) => name);
watch(promises, 'writeFile', ([name]) => name, 1);

const { options } = randomJob({ _, formats }, Number(seed), folder, () => step('item'));
resumable({ ...options, store: path.join(folder, 'state') })
  .done()
  .catch((error) => {
    console.error(error);
    process.exitCode = 1;
  });
