// What Strath costs apart from its speed against others: idle memory and loading.
const { measureLoading } = require('../load-time');
const { ask } = require('./contest');

const STREAMS = 50_000;

/** The bytes of heap for each stream that waits to be read. */
function idleBytes(_) {
  const double = (n) => n * 2;
  globalThis.gc();
  const before = process.memoryUsage().heapUsed;
  const kept = Array.from({ length: STREAMS / 2 }, () => _().map(double));
  globalThis.gc();
  return (process.memoryUsage().heapUsed - before) / (kept.length * 2);
}

async function measureCosts() {
  const idleOf = (library) => ask(__filename, library, ['--expose-gc']);
  return { idle: { strath: await idleOf('../..'), highland: await idleOf('highland') }, ...measureLoading() };
}

if (require.main === module)
  process.send(idleBytes(require(JSON.parse(process.argv[2]))), () => process.exit());

module.exports = { measureCosts };
