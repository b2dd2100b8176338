// Runs random programs with faults in virtual time: `npm run simulate -- [programs] [seed] [package folder]`.
// Each program has a seed of its own, so `npm run simulate -- 1 SEED` replays one, and prints its trace.
// EXAMPLES=5 shows five failures of each rule, and STACKS=1 gives errors their stack traces.
import path from 'node:path';
import { Worker } from 'node:worker_threads';
import { loadLibrary } from '../tests/simulator/library';
import { explain, search } from '../tests/simulator/search';
import { report } from './support/commands';

/** A loop in the library never gives this thread a turn, so another one names the seed and ends the process. */
const WATCHDOG = `
  const { workerData: seed } = require('node:worker_threads');
  let last;
  setInterval(() => {
    if (last === (last = seed[0])) {
      require('node:fs').writeSync(2, 'Seed ' + last + ': the program never returned\\n');
      process.kill(process.pid, 'SIGKILL');
    }
  }, 60_000);
`;

function startWatchdog(): (seed: number) => void {
  const current = new Float64Array(new SharedArrayBuffer(8));
  new Worker(WATCHDOG, { eval: true, workerData: current, execArgv: [] }).unref();
  return (seed) => void (current[0] = seed);
}

async function simulate([programs = '20000', first = '1', folder]: string[]): Promise<void> {
  const [count, seed, examples] = [programs, first, process.env.EXAMPLES ?? '1'].map(Number) as [
    number,
    number,
    number,
  ];
  if (![count, seed, examples].every(Number.isSafeInteger) || count < 1) {
    report('Usage: npm run simulate -- [programs] [seed] [package folder]', false);
    return;
  }
  const library = loadLibrary(folder && path.join(folder, 'dist'));
  const { failures, counts } = await search({ library, count, seed, examples, onStart: startWatchdog() });
  for (const failure of failures.toSorted((a, b) => a.rule.localeCompare(b.rule))) {
    console.log(`${explain(failure)}\n`);
    if (count === 1) console.log(failure.trace.join('\n'));
  }
  for (const [rule, broken] of counts) console.log(`${String(broken).padStart(7)}  ${rule}`);
  report(`${count} programs from seed ${seed}`, counts.size === 0);
}

void simulate(process.argv.slice(2));
