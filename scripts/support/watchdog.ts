import { Worker } from 'node:worker_threads';

/** A loop in the library never gives this thread a turn, so another one names the seed and ends the process. */
const WATCHDOG = `
  const { workerData: state } = require('node:worker_threads');
  let last;
  setInterval(() => {
    if (last === (last = state[0])) {
      require('node:fs').writeSync(2, 'Seed ' + state[1] + ': the program never returned\\n');
      process.kill(process.pid, 'SIGKILL');
    }
  }, 60_000);
`;

/** Gives the function to call with each seed before its program runs. */
export function startWatchdog(): (seed: number) => void {
  const state = new Float64Array(new SharedArrayBuffer(16));
  new Worker(WATCHDOG, { eval: true, workerData: state, execArgv: [] }).unref();
  let started = 0;
  return (seed) => {
    state.set([++started, seed]);
  };
}
