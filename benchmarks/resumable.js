// Runs a job of parsing, uniqOn and reduceBy, plainly and under resumable with a path store:
// node benchmarks/resumable.js [millions of rows] [rounds]
const { createHash } = require('node:crypto');
const { appendFileSync, createReadStream, mkdtempSync, rmSync, watch } = require('node:fs');
const { tmpdir } = require('node:os');
const path = require('node:path');
const { ask } = require('./harness/contest');

const KEYS = [100_000, 1_000_000];

/** Both operators come to hold `keys` keys, as early as they can, so that every save is of the largest size. */
function writeOrders(file, rows, keys) {
  appendFileSync(file, 'id,customer,city,date,cents\n');
  for (let start = 0; start < rows; start += 10_000) {
    const lines = Array.from({ length: 10_000 }, (_zero, index) => {
      const key = ((start + index) * 7919) % keys;
      return `order-${key},customer-${key},Lisbon,2024-03-1${key % 10},${100 + (key % 9900)}\n`;
    });
    appendFileSync(file, lines.join(''));
  }
}

async function runJob({ file, store }) {
  const _ = require('..');
  const { parseCsv } = require('../dist/formats');
  const { resumable } = require('../dist/node');
  const source = () => _(createReadStream(file)).through(parseCsv({ convert: { cents: 'integer' } }));
  const steps = (orders) =>
    orders.uniqOn('id').reduceBy(
      'customer',
      () => 0,
      (sum, order) => sum + order.cents,
    );
  let saves = 0;
  watch(path.dirname(file), (event, name) => (saves += event === 'rename' && name === 'state'));
  const [start, cpuBefore] = [performance.now(), process.cpuUsage()];
  const totals = await (store ? resumable({ store, source, steps }) : steps(source())).toArray();
  const seconds = (performance.now() - start) / 1000;
  const { user, system } = process.cpuUsage(cpuBefore);
  const hash = createHash('sha256').update(JSON.stringify(totals)).digest('hex');
  process.send({ seconds, cpu: (user + system) / 1e6, saves, hash }, () => process.exit());
}

const median = (numbers) => numbers.toSorted((a, b) => a - b)[numbers.length >> 1];

async function compare(folder, rows, keys, rounds) {
  const [file, store] = [path.join(folder, `${keys}.csv`), path.join(folder, 'state')];
  writeOrders(file, rows, keys);
  const pairs = [];
  for (let round = 0; round < rounds; round++) {
    const [plain, saved] = [await ask(__filename, { file }), await ask(__filename, { file, store })];
    if (plain.hash !== saved.hash) throw new Error('The two results differ');
    rmSync(store);
    pairs.push({ plain, saved });
  }
  rmSync(file);
  console.log(`${keys} keys, ${rows} rows, ${median(pairs.map(({ saved }) => saved.saves))} saves`);
  for (const measure of ['seconds', 'cpu']) {
    // What else the machine does only ever adds time, so the fastest run of each kind counts.
    const [plain, saved] = ['plain', 'saved'].map((kind) =>
      Math.min(...pairs.map((pair) => pair[kind][measure])),
    );
    const kept = pairs.map((pair) => Math.round((100 * pair.plain[measure]) / pair.saved[measure]));
    console.log(
      `  ${measure}: ${plain.toFixed(2)} plain, ${saved.toFixed(2)} resumable, ${Math.round((100 * plain) / saved)}% kept (by round: ${kept.join(', ')})`,
    );
  }
}

async function main(millions, rounds) {
  const folder = mkdtempSync(path.join(tmpdir(), 'strath-'));
  try {
    for (const keys of KEYS) await compare(folder, millions * 1e6, keys, rounds);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

if (process.send) runJob(JSON.parse(process.argv[2]));
else main(Number(process.argv[2] ?? 3), Number(process.argv[3] ?? 5));
