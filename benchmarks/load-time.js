// How long a cold start waits for Strath, as a ratio to Highland: `node benchmarks/load-time.js`, after a build.
const { execFileSync } = require('node:child_process');
const { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } = require('node:fs');
const { tmpdir } = require('node:os');
const path = require('node:path');
const { median } = require('./harness/contest');

const ROUNDS = 31;

const PACKAGES = {
  strath: path.join(__dirname, '..'),
  highland: path.dirname(require.resolve('highland/package.json')),
};

/** It loads nothing before it starts timing, as whatever Node had loaded by then would be free. */
const PROGRAM = `
const start = process.cpuUsage();
const _ = require(process.argv[2]);
const loaded = process.cpuUsage(start);
_([1, 2, 3]).map((n) => n * 2).filter((n) => n > 2).toArray(() => {});
const ran = process.cpuUsage(start);
_([]).window?.(2);
const times = [loaded, ran, process.cpuUsage(start)].map(({ user, system }) => (user + system) / 1000);
console.log(JSON.stringify(times));`;

/**
 * Each library's median milliseconds of CPU time in a new process: to `load`, then to `run` a pipeline too, and
 * then to have loaded the `whole` library, with the part that waits for its first use.
 */
function measureLoading() {
  const project = mkdtempSync(path.join(tmpdir(), 'strath-'));
  try {
    const program = path.join(project, 'program.js');
    writeFileSync(program, PROGRAM);
    mkdirSync(path.join(project, 'node_modules'));
    for (const [name, folder] of Object.entries(PACKAGES))
      symlinkSync(folder, path.join(project, 'node_modules', name), 'junction');
    const times = { strath: [], highland: [] };
    for (let round = 0; round < ROUNDS; round++) {
      for (const name of Object.keys(times))
        times[name].push(JSON.parse(execFileSync(process.execPath, [program, name])));
    }
    const mediansAt = (index) =>
      Object.fromEntries(
        Object.entries(times).map(([name, all]) => [name, median(all.map((pair) => pair[index]))]),
      );
    return { load: mediansAt(0), run: mediansAt(1), whole: mediansAt(2) };
  } finally {
    rmSync(project, { recursive: true });
  }
}

if (require.main === module) {
  for (const [what, { strath, highland }] of Object.entries(measureLoading()))
    console.log(
      `${what}: ${strath.toFixed(1)} ms, ${(strath / highland).toFixed(2)} times Highland's ${highland.toFixed(1)} ms`,
    );
}

module.exports = { measureLoading };
