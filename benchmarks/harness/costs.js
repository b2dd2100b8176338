// What Strath costs apart from its speed against others: idle memory and loading.
const { ask, median } = require('./contest');

const STREAMS = 50_000;

const probes = {
  /** The bytes of heap for each stream that waits to be read. */
  idle(_) {
    const double = (n) => n * 2;
    globalThis.gc();
    const before = process.memoryUsage().heapUsed;
    const kept = Array.from({ length: STREAMS / 2 }, () => _().map(double));
    globalThis.gc();
    return (process.memoryUsage().heapUsed - before) / (kept.length * 2);
  },
  load: (_library, milliseconds) => milliseconds,
};

async function measureCosts() {
  const probe = (kind, library) => ask(__filename, { kind, library }, ['--expose-gc']);
  const loads = { strath: [], rxjs: [] };
  for (let round = 0; round < 15; round++) {
    for (const library of Object.keys(loads)) loads[library].push(await probe('load', library));
  }
  return {
    idle: { strath: await probe('idle', 'strath'), highland: await probe('idle', 'highland') },
    load: { strath: median(loads.strath), rxjs: median(loads.rxjs) },
  };
}

if (require.main === module) {
  const { kind, library } = JSON.parse(process.argv[2]);
  const start = performance.now();
  const loaded = require(library === 'strath' ? '../..' : library);
  process.send(probes[kind](loaded, performance.now() - start), () => process.exit());
}

module.exports = { measureCosts };
