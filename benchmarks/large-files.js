// Puts a 1 GB file through each reader under a 128 MB heap: node benchmarks/large-files.js [megabytes]
const { createReadStream } = require('node:fs');
const { ask } = require('./harness/contest');
const { removeRows, writeRows } = require('./harness/files');

const HEAP = 128;

const FORMATS = { jsonl: ['lines', 'parseJsonLines'], csv: ['parseCsv'], json: ['parseJsonArray'] };

async function read({ reader, file }) {
  const _ = require('..');
  const step = reader === 'lines' ? _.lines() : require('../dist/formats')[reader]();
  const start = performance.now();
  const rows = await _(createReadStream(file))
    .through(step)
    .reduce(0, (count) => count + 1)
    .toPromise();
  const seconds = (performance.now() - start) / 1000;
  process.send({ rows, seconds, peak: process.resourceUsage().maxRSS / 1000 }, () => process.exit());
}

async function main(megabytes) {
  for (const [format, readers] of Object.entries(FORMATS)) {
    const input = writeRows(format, megabytes);
    try {
      for (const reader of readers) {
        const { rows, seconds, peak } = await ask(__filename, { reader, file: input.file }, [
          `--max-old-space-size=${HEAP}`,
        ]);
        if (rows !== input.rows) throw new Error(`${reader} gave ${rows} of ${input.rows} rows`);
        console.log(
          `${reader}: ${megabytes} MB, ${rows} rows, ${seconds.toFixed(1)} s, ${peak.toFixed(0)} MB resident at most`,
        );
      }
    } finally {
      removeRows(input);
    }
  }
}

if (process.send) read(JSON.parse(process.argv[2]));
else main(Number(process.argv[2] ?? 1000));
